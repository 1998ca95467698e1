package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/tsgpu/tsgpu/internal/testing/testenv"
)

// terminal returns a new pseudo-terminal: what its screen shows, and its device.
func (d desk) terminal() (screen, device *os.File) {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		testenv.Missing(d, "needs a pseudo-terminal: %v", err)
	}
	d.Cleanup(func() { screen.Close() })
	d.must(unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	d.must(err)
	device, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	d.must(err)
	return screen, device
}

func TestLiveLineAndCtrlC(t *testing.T) {
	d := newDesk(t)
	screen, device := d.terminal()
	p := d.command("emd" + images + proof + "--json --fixed-step --eps 1e-6 --max-rounds 2000000000") // would take days
	p.Stderr, p.Env = device, append(p.Env, "TERM=xterm")
	p.start()
	d.must(device.Close())
	shown := bufio.NewReader(screen)
	for live, line := regexp.MustCompile(`^[\d.]+ s  step [1-9]`), ""; !live.MatchString(line); {
		var err error
		line, err = shown.ReadString('\r')
		d.must(err)
	}
	d.must(p.Process.Signal(os.Interrupt))
	rest, _ := io.ReadAll(shown) // ends with an error when the command leaves
	stopped := p.expect(3).json()
	if !regexp.MustCompile(`\r +\rtsgpu: interrupted`).Match(rest) {
		t.Errorf("the live line is not cleared before the message: %q", rest)
	}
	checked := d.command("verify" + images + proof + "--json").expect(0).json()
	if stopped.Status != "stopped" || math.Abs(checked.Cost/stopped.Cost-1) > 1e-9 {
		t.Errorf("emd says %+v, verify %+v", stopped, checked)
	}
}
