// A stand-in for libcuda, for tests only. It is one translation unit, which builds fastest.
#include "devices.cc"
#include "grid.cc"
#include "kernels.cc"
#include "transfers.cc"
