// Package dynlib calls C libraries that are opened at run time, with no cgo.
package dynlib

import (
	"fmt"
	"reflect"
	"slices"
)

// Library is an open library. It stays loaded until the process ends.
type Library struct{ handle uintptr }

// Bind fills in a struct of functions, each from the symbol in its field's `c` tag.
// A function declared to return an error stands for one that returns a status
// code: 0 becomes nil, and any other goes through failure.
func (l Library) Bind(table any, failure func(symbol string, code int32) error) error {
	for field, function := range reflect.ValueOf(table).Elem().Fields() {
		symbol := field.Tag.Get("c")
		address, err := l.lookUp(symbol)
		if err != nil {
			return fmt.Errorf("it has no %s", symbol)
		}
		if field.Type.NumOut() == 0 || field.Type.Out(0) != reflect.TypeFor[error]() {
			register(function.Addr().Interface(), address)
			continue
		}
		raw := reflect.New(reflect.FuncOf(slices.Collect(field.Type.Ins()), []reflect.Type{reflect.TypeFor[int32]()}, false))
		register(raw.Interface(), address)
		function.Set(reflect.MakeFunc(field.Type, func(arguments []reflect.Value) []reflect.Value {
			var err error
			if code := int32(raw.Elem().Call(arguments)[0].Int()); code != 0 {
				err = failure(symbol, code)
			}
			return []reflect.Value{reflect.ValueOf(&err).Elem()}
		}))
	}
	return nil
}

// Text returns the C string at the start of a buffer.
func Text(buffer []byte) string {
	if end := slices.Index(buffer, 0); end >= 0 {
		buffer = buffer[:end]
	}
	return string(buffer)
}
