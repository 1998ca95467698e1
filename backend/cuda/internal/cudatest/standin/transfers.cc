// Streams, allocations and copies.
#include "memory.h"
#include "stream.h"

namespace {

struct Allocation : Resource {
    CUdeviceptr address;
    size_t bytes;

    ~Allocation() override {
        memory.free(address, bytes);
        context->used -= bytes;
    }
};

CUresult copy(const char* name, CUstream stream, CUdeviceptr device, const void* host, size_t bytes, void* to, const void* from) {
    return call(name, NEEDS_CONTEXT, [&] {
        REQUIRE(host && !memory.contains(uint64_t(host)), INVALID_VALUE);
        return enqueue(stream, [=] {
            REQUIRE(memory.is_allocated(device, bytes), INVALID_VALUE);
            memcpy(to, from, bytes);
            return CUDA_SUCCESS;
        });
    }, bytes);
}

}  // namespace

CUresult cuStreamCreate(CUstream* stream, unsigned flags) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        REQUIRE(flags == CU_STREAM_NON_BLOCKING, INVALID_VALUE);
        *stream = create<CUstream_st>();
        return CUDA_SUCCESS;
    });
}

// When it is made to fail, the queued work is lost.
CUresult cuStreamSynchronize(CUstream stream) {
    const CUresult result = call(__func__, NEEDS_CONTEXT, [&] {
        REQUIRE(find<CUstream_st>(stream), INVALID_HANDLE);
        for (const auto& work : stream->queue) {
            if ((current()->fault = work())) break;
        }
        return current()->fault;
    });
    const std::lock_guard<std::mutex> guard(big_lock);
    if (find<CUstream_st>(stream)) stream->queue.clear();
    return result;
}

CUresult cuStreamDestroy(CUstream stream) { return destroy<CUstream_st>(__func__, stream); }

CUresult cuMemGetInfo(size_t* free, size_t* total) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        *total = current()->memory;
        *free = current()->memory - current()->used;
        return CUDA_SUCCESS;
    });
}

CUresult cuMemAlloc(CUdeviceptr* address, size_t bytes) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        REQUIRE(bytes > 0, INVALID_VALUE);
        if (bytes > current()->memory - current()->used || !(*address = memory.allocate(bytes))) return CUDA_ERROR_OUT_OF_MEMORY;
        Allocation* allocation = create<Allocation>((void*)*address);
        allocation->address = *address;
        allocation->bytes = bytes;
        current()->used += bytes;
        return CUDA_SUCCESS;
    }, bytes);
}

CUresult cuMemFree(CUdeviceptr address) { return destroy<Allocation>(__func__, (void*)address); }

CUresult cuMemsetD32Async(CUdeviceptr to, unsigned word, size_t words, CUstream stream) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        return enqueue(stream, [=] {
            REQUIRE(memory.is_allocated(to, 4 * words), INVALID_VALUE);
            std::fill_n((unsigned*)to, words, word);
            return CUDA_SUCCESS;
        });
    });
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr to, const void* from, size_t bytes, CUstream stream) {
    return copy(__func__, stream, to, from, bytes, (void*)to, from);
}

CUresult cuMemcpyDtoHAsync(void* to, CUdeviceptr from, size_t bytes, CUstream stream) {
    return copy(__func__, stream, from, to, bytes, to, (void*)from);
}
