package output

import "testing"

func TestNamesCannotSteerATerminal(t *testing.T) {
	if got := withoutControls.String("é\x1b[2J,\u009b1\r\n"); got != "é\ufffd[2J,\ufffd1\ufffd\n" {
		t.Errorf("got %q", got)
	}
}
