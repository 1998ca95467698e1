// Package ir is what the compiler's stages hand each other: the data of a program, its
// dataflow graph, and the fused kernels that a back end renders. It is internal so that it can grow.
package ir

// Handle makes a public type opaque. Such a type embeds one, through an unexported alias, and
// only this module can then get at what it stands for. Handles of one thing are equal.
type Handle[T any] struct{ target *T }

func (h Handle[T]) get() *T        { return h.target }
func (h *Handle[T]) set(target *T) { h.target = target }

// Of returns what a public value stands for, or nil for a zero one.
func Of[T any](public interface{ get() *T }) *T { return public.get() }

// As returns the public value that stands for target.
func As[Public, T any, P interface {
	*Public
	set(*T)
}](target *T) (public Public) {
	P(&public).set(target)
	return public
}
