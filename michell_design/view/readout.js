// Results as text: headline figures, a list of sentences or a table. Vue writes all of it as text, never as markup.
export default {
  template: `
    <div>
      <template v-if="kind === 'figures'">
        <div v-for="[key, name, value, detail] in rows" :key="key" class="figure">
          <div class="name">{{ name }}</div>
          <div class="value" :class="'figure-' + key">{{ value }}</div>
          <div class="name" :class="'detail-' + key">{{ detail }}&nbsp;</div>
        </div>
      </template>
      <ul v-else-if="kind === 'list'"><li v-for="sentence in rows">{{ sentence }}</li></ul>
      <table v-else>
        <tr v-for="(row, index) in rows"><component :is="index ? 'td' : 'th'" v-for="cell in row">{{ cell }}</component></tr>
      </table>
    </div>`,
  props: { kind: String, content: String },
  computed: {
    rows() {
      return JSON.parse(this.content || "[]");
    },
  },
};
