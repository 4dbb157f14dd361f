package tawrmac.procedures.serving;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CommitLedgerTest {
  private final CommitLedger ledger = new CommitLedger(10);

  @Test
  void aCommitThatHasItsIdButIsStillUnderWayIsNoGap() {
    long ticket = ledger.announce();
    assertThat(ledger.unheard(11)).isZero();
    ledger.end(ticket, 11);
    assertThat(ledger.unheard(11)).isZero();
  }

  @Test
  void aGapShowsEvenIfSomeCommitIsAlwaysUnderWay() {
    long first = ledger.announce();
    assertThat(ledger.unheard(12)).isZero();
    long second = ledger.announce();
    ledger.end(first, 12);
    assertThat(ledger.unheard(13)).isOne();
    ledger.end(second, 13);
    ledger.end(ledger.announce(), -1);
    assertThat(ledger.unheard(13)).isZero();
  }
}
