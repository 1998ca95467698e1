// What kernels compiled for the host and the stand-in driver know of each other.
#pragma once

struct Axis { unsigned x; };
struct Place { Axis thread, block, block_size, grid_size; };

// A kernel. Its module has one, named entry_<kernel>.
struct Entry {
    void (*call)(const void* parameter);
    unsigned long parameter_bytes;
    char *shared_begin, *shared_end;
};

extern "C" {
Place standin_place() __attribute__((const));
void standin_barrier(int line);
double standin_shuffle_xor(unsigned mask, double value, int distance);
void standin_read_only(const void* address);
[[noreturn]] void standin_trap();
}
