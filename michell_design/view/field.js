// One input: a text, a number with a slider, a switch or a choice.
//
// The server's state says what it shows. It keeps only what the server cannot know yet: a text that is being typed,
// and an entry that has not been answered. Each entry has a serial number, which comes back as `answered`.
export default {
  template: `
    <div class="field" :class="[kind, { refused: refusal, overruled }]">
      <label :for="id">{{ label }}</label>
      <button v-if="overruled" class="undo" :aria-label="'Return ' + name + ' to the file\\'s value'"
        title="This overrules the file. Click to return to the file's value." @click="send(null)">file: {{ overruled }} ↺</button>
      <input v-if="kind === 'number'" ref="slider" type="range" :aria-label="name" @input="slide">
      <input v-if="kind === 'switch'" :id="id" ref="input" type="checkbox" role="switch" :aria-label="name"
        @change="send($event.target.checked)">
      <select v-else-if="kind === 'choice'" :id="id" ref="input" @change="send($event.target.value)">
        <option v-for="choice in choices" :value="choice">{{ choice }}</option>
      </select>
      <input v-else :id="id" ref="input" type="text" :role="kind === 'number' ? 'spinbutton' : null" :aria-label="name"
        :aria-valuenow="kind === 'number' ? value : null" :aria-invalid="Boolean(refusal)" autocomplete="off"
        spellcheck="false" :class="{ typing: isTyping }" @input="isTyping = true" @blur="commit" @keydown="press">
      <div v-if="refusal" class="refusal">{{ refusal }}</div>
    </div>`,
  props: {
    kind: String,
    label: String,
    name: String,
    choices: Array,
    least: Number,
    most: Number,
    step: Number,
    text: String,
    value: [Number, Boolean],
    refusal: String,
    overruled: String,
    answered: Number,
  },
  emits: ["enter", "submit"],
  data() {
    return { id: `field-${this.$.uid}`, isTyping: false, sent: this.answered };
  },

  mounted() {
    this.follow();
    // An entry that was sent as the connection broke may never have arrived.
    this.resend = () => this.sent > this.answered && this.$emit("enter", [this.sent, this.entry]);
    this.$nextTick(() => window.socket.on("connect", this.resend));
  },
  updated() {
    this.follow();
  },
  unmounted() {
    window.socket.off("connect", this.resend);
  },

  methods: {
    follow() {
      if (this.isTyping || this.sent > this.answered) return;
      const { input, slider } = this.$refs;
      if (this.kind === "switch") {
        input.checked = this.value;
      } else if (input.value !== this.text) {
        // Someone who has selected the text is about to type over it, whatever it has become.
        const isSelected = document.activeElement === input && input.selectionEnd > input.selectionStart;
        input.value = this.text;
        if (isSelected) input.select();
      }
      if (slider) {
        slider.min = this.onStep(Math.min(this.least, this.value), Math.floor);
        slider.max = this.onStep(Math.max(this.most, this.value), Math.ceil);
        slider.step = this.step;
        slider.value = this.value;
      }
    },

    onStep(value, round) {
      return Number((round(Number((value / this.step).toFixed(6))) * this.step).toPrecision(12));
    },

    send(entry) {
      [this.entry, this.isTyping] = [entry, false];
      this.$emit("enter", [++this.sent, entry]);
    },

    slide() {
      this.send((this.$refs.input.value = this.$refs.slider.value));
    },

    commit() {
      if (this.isTyping) this.send(this.$refs.input.value);
    },

    press(event) {
      const direction = this.kind === "number" && { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (event.key === "Enter") {
        this.commit();
        this.$emit("submit");
      } else if (event.key === "Escape") {
        this.isTyping = false;
      } else if (direction) {
        event.preventDefault();
        const number = Number(this.$refs.input.value.replace(",", ".") || NaN);
        if (Number.isNaN(number)) return;
        this.send((this.$refs.input.value = String(Number((number + direction * this.step).toPrecision(12)))));
      }
    },
  },
};
