// The two charts of charts.py, over one legend that wraps.
import { echarts } from "nicegui-echart";

export default {
  template: `
    <div class="curves">
      <div v-for="index in 2" ref="charts" class="chart"></div>
      <ul class="legend">
        <li v-for="line in legend"><i :style="{ borderColor: line.colour, borderStyle: line.style }"></i>{{ line.name }}</li>
      </ul>
    </div>`,
  props: { content: String },
  data: () => ({ legend: [] }),
  watch: {
    content() {
      this.show();
    },
  },

  mounted() {
    // A chart is made only once it has a size.
    this.observer = new ResizeObserver(() => {
      if (!this.$el.clientWidth) return;
      if (this.charts) return this.charts.forEach((chart) => chart.resize());
      this.charts = this.$refs.charts.map((element) => echarts.init(element));
      this.show();
    });
    this.observer.observe(this.$refs.charts[0]);
  },
  unmounted() {
    this.observer.disconnect();
    this.charts?.forEach((chart) => chart.dispose());
  },

  methods: {
    show() {
      if (!this.charts || !this.content) return;
      const { charts, legend } = JSON.parse(this.content);
      this.legend = legend;
      for (const [index, options] of charts.entries()) {
        options.yAxis.axisLabel.formatter = String; // ECharts would put commas between thousands.
        options.tooltip.valueFormatter = (value) => String(value ?? "none");
        this.charts[index].setOption(options, { replaceMerge: ["series"] });
      }
    },
  },
};
