package cudatest

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// shapes reduces a C type to what a call must get right: its size, and for a
// pointer to data the size of that. An opaque handle is only a word.
const shapes = `
#include <cstddef>
#include <type_traits>
template <size_t size, size_t target = 0> struct Shape;
template <class T> constexpr size_t size_of() {
    if constexpr (requires { sizeof(T); }) return sizeof(T); else return 0;
}
template <class T> using ShapeOf = Shape<sizeof(T), std::is_pointer_v<T> ? size_of<std::remove_pointer_t<T>>() : 0>*;
template <class Result, class... Arguments>
auto shape_of(Result (*)(Arguments...)) -> ShapeOf<Result> (*)(ShapeOf<Arguments>...);
`

// CheckPrototypes has the C++ compiler compare each function of some dynlib tables
// with its declaration in a header, and check some constant expressions.
func CheckPrototypes(t testing.TB, header string, defines, facts []string, tables ...any) {
	t.Helper()
	var unit strings.Builder
	fmt.Fprintf(&unit, "#include <%s>\n%s", filepath.Base(header), shapes)
	for _, table := range tables {
		for field := range reflect.TypeOf(table).Fields() {
			var arguments []string
			for argument := range field.Type.Ins() {
				arguments = append(arguments, shape(argument))
			}
			symbol := field.Tag.Get("c")
			fmt.Fprintf(&unit, "#ifdef %s\n#error %[1]s stands for another symbol\n#endif\n", symbol)
			fmt.Fprintf(&unit, "static_assert(std::is_same_v<decltype(shape_of(%s)), %s (*)(%s)>, %[1]q);\n",
				symbol, shape(field.Type.Out(0)), strings.Join(arguments, ", "))
		}
	}
	for _, fact := range facts {
		fmt.Fprintf(&unit, "static_assert(%s);\n", fact)
	}
	compile(t, unit.String(), append([]string{
		"-std=c++20", "-fsyntax-only", "-isystem", filepath.Dir(header),
	}, defines...)...)
}

func shape(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Interface: // an error, for a status code
		return "Shape<4>*"
	case reflect.String:
		return "Shape<8, 1>*"
	case reflect.Pointer:
		return fmt.Sprintf("Shape<8, %d>*", t.Elem().Size())
	}
	return fmt.Sprintf("Shape<%d>*", t.Size())
}
