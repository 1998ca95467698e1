// Command emd is the Go side of python/tools/bench.py. Its argument is a file of two square images, as raw
// float64. For each line of its input it measures their distance, and prints the seconds that the call took.
package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"os"
	"time"

	"github.com/tsgpu/tsgpu"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: emd FILE")
	}
	a, b, err := read(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		start := time.Now()
		if _, err := tsgpu.EMD(context.Background(), a, b, tsgpu.EMDOptions{}); err != nil {
			log.Fatal(err)
		}
		fmt.Println(time.Since(start).Seconds())
	}
}

func read(path string) (a, b tsgpu.Image, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return a, b, err
	}
	values := make([]float64, len(data)/8)
	pixels := len(values) / 2
	side := int(math.Sqrt(float64(pixels)))
	a = tsgpu.Image{Shape: []int{side, side}, Values: values[:pixels]}
	b = tsgpu.Image{Shape: a.Shape, Values: values[pixels:]}
	return a, b, binary.Read(bytes.NewReader(data), binary.NativeEndian, values)
}
