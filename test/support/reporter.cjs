const { reporters } = module.require('mocha');

/** Mocha's spec report, ending in one line that holds both totals. */
module.exports = class SpecWithTotals extends reporters.Spec {
  epilogue() {
    super.epilogue();
    console.log(`${this.stats.passes} passed, ${this.stats.failures} failed`);
  }
};
