// Package pages allocates the large arrays of a solve.
package pages

import "unsafe"

// hugePage is the size from which an array is worth backing with huge pages.
const hugePage = 2 << 20

// Make is make([]T, n). On Linux a large array asks for huge pages, because a
// solve is so short that first touching its memory is a large part of it.
func Make[T any](n int) []T {
	array := make([]T, n)
	var element T
	if size := n * int(unsafe.Sizeof(element)); size >= hugePage/4 {
		adviseHuge(unsafe.Pointer(&array[0]), size)
	}
	return array
}
