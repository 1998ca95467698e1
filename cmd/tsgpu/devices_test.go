package main

import "testing"

func TestDevicesTellsWhatSolveAccepts(t *testing.T) {
	d := newDesk(t)
	var listed struct{ Devices []device }
	d.command("devices --json").expect(0).decode(&listed)
	exits := map[string]int{}
	for _, device := range listed.Devices {
		if _, known := exits[device.Backend]; device.Available {
			exits[device.Backend] = 0
		} else if !known {
			exits[device.Backend] = 1
		}
	}
	if len(exits) != len(backendNames)-1 || exits["go"] != 0 {
		t.Fatalf("got %+v", listed)
	}
	for backend, exit := range exits {
		if p := d.command("solve" + roads + "--json --backend " + backend).expect(exit); exit == 0 &&
			p.json().Backend != backend {
			t.Errorf("%s fell back: %s", backend, &p.stdout)
		}
	}
}
