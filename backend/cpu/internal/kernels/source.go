package kernels

import "embed"

// Sources holds the generated files, for `tsgpu emit`.
//
//go:embed *_gen*
var Sources embed.FS
