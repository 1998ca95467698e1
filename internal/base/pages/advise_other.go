//go:build !linux

package pages

import "unsafe"

func adviseHuge(unsafe.Pointer, int) {}

func discard(unsafe.Pointer, int) {}
