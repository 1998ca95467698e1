// Package structure has only tests: of the direction of imports, and of the public surface.
package structure
