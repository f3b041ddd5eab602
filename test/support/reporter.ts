import Mocha from 'mocha';

/** Mocha's spec report, ending in one line that holds both totals. */
export default class SpecWithTotals extends Mocha.reporters.Spec {
  epilogue() {
    super.epilogue();
    console.log(`${this.stats.passes} passed, ${this.stats.failures} failed`);
  }
}
