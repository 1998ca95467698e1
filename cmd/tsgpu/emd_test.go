package main

import (
	"reflect"
	"strings"
	"testing"
)

func TestEMDDrawsAndWritesArrays(t *testing.T) {
	d := newDesk(t)
	const arrays = " --flow flow.npy --potentials potentials.npy.gz --metric linf --spacing 2,1 --json "
	solved := d.command("emd" + images + arrays + "--plot emd.png --trace trace.png").expect(0).json()
	d.command("verify"+images+arrays).expect(0).encloses(solved.Cost, 1e-9, 1e-3)
	if header := d.read("flow.npy")[:128]; !strings.HasPrefix(header, "\x93NUMPY") ||
		!strings.Contains(header, "128, 128") {
		t.Errorf("the flow starts with %q", header)
	}
	d.expectPicture("emd.png")
	d.expectPicture("trace.png")
}

func TestDistanceMatrix(t *testing.T) {
	d := newDesk(t)
	d.write("a", "1,0,0,0\n")
	d.write("b", "0,5,0,0\n")
	d.write("c", "0,0,0,2\n")
	var got struct {
		Files     []string
		Distances [][]float64
		Status    string
	}
	d.command("emd a b c --eps 0 --json --matrix m.csv").expect(0).decode(&got)
	if !reflect.DeepEqual(got.Distances, [][]float64{{0, 1, 3}, {1, 0, 2}, {3, 2, 0}}) || got.Status != "optimal" ||
		len(got.Files) != 3 {
		t.Errorf("got %+v", got)
	}
	if csv := d.read("m.csv"); csv != ",a,b,c\na,0,1,3\nb,1,0,2\nc,3,2,0\n" {
		t.Errorf("wrote %q", csv)
	}
	if plain := d.command("emd a b c --eps 0").
		expect(0).stdout.String(); plain != "   a  b  c\na  0  1  3\nb  1  0  2\nc  3  2  0\n" {
		t.Errorf("printed %q", plain)
	}
	d.command("emd a b samples/ring.png").expect(2, "ring.png", "128")
	d.command("emd"+images+"samples/wave.png --time-limit 1ns").expect(3, "--time-limit")
}
