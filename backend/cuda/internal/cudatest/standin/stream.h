#pragma once

#include "machine.h"

// Work runs only when its stream is synchronized, which is as late as a driver may
// leave it: a missing wait gives stale data, or work on freed memory.
struct CUstream_st : Resource {
    std::vector<std::function<CUresult()>> queue;
};

inline CUresult enqueue(CUstream stream, std::function<CUresult()> work) {
    REQUIRE(find<CUstream_st>(stream), INVALID_HANDLE);
    stream->queue.push_back(std::move(work));
    return CUDA_SUCCESS;
}
