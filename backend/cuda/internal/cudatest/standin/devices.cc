// Errors, devices and contexts, and the functions by which a test steers the stand-in.
// cuda.h declares every cu function here and gives it its versioned name.
#include <cstdio>

#include "machine.h"
#include "memory.h"

namespace {

bool is_gpu(CUdevice device) { return size_t(device) < machine.gpus.size(); }

const char* name_of(CUresult error) {
#define NAME(code) case code: return #code;
    switch (error) {
        NAME(CUDA_ERROR_INVALID_VALUE) NAME(CUDA_ERROR_OUT_OF_MEMORY) NAME(CUDA_ERROR_NOT_INITIALIZED)
        NAME(CUDA_ERROR_NO_DEVICE) NAME(CUDA_ERROR_INVALID_DEVICE) NAME(CUDA_ERROR_INVALID_CONTEXT)
        NAME(CUDA_ERROR_INVALID_PTX) NAME(CUDA_ERROR_UNSUPPORTED_PTX_VERSION) NAME(CUDA_ERROR_INVALID_HANDLE)
        NAME(CUDA_ERROR_NOT_FOUND) NAME(CUDA_ERROR_LAUNCH_FAILED) NAME(CUDA_ERROR_UNKNOWN)
        default: return nullptr;
    }
}

// The text stays good until the next one is taken.
const char* take(std::string& text) {
    static std::string taken;
    taken = std::move(text);
    text.clear();
    return taken.c_str();
}

}  // namespace

CUresult cuGetErrorName(CUresult error, const char** text) {
    *text = name_of(error);
    return *text ? CUDA_SUCCESS : CUDA_ERROR_INVALID_VALUE;
}

CUresult cuGetErrorString(CUresult error, const char** text) {
    *text = name_of(error) ? "said by the stand-in" : nullptr;
    return *text ? CUDA_SUCCESS : CUDA_ERROR_INVALID_VALUE;
}

CUresult cuInit(unsigned flags) {
    return call(__func__, 0, [&] {
        REQUIRE(flags == 0, INVALID_VALUE);
        machine.initialized = !machine.gpus.empty();
        return machine.initialized ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
    });
}

CUresult cuDriverGetVersion(int* version) {
    return call(__func__, 0, [&] { return *version = machine.version, CUDA_SUCCESS; });
}

CUresult cuDeviceGetCount(int* count) {
    return call(__func__, NEEDS_INIT, [&] { return *count = machine.gpus.size(), CUDA_SUCCESS; });
}

CUresult cuDeviceGet(CUdevice* device, int ordinal) {
    return call(__func__, NEEDS_INIT, [&] {
        REQUIRE(is_gpu(ordinal), INVALID_DEVICE);
        *device = ordinal;
        return CUDA_SUCCESS;
    });
}

CUresult cuDeviceGetName(char* name, int room, CUdevice device) {
    return call(__func__, NEEDS_INIT, [&] {
        REQUIRE(is_gpu(device), INVALID_DEVICE);
        snprintf(name, room, "Stand-in %d", device);
        return CUDA_SUCCESS;
    });
}

CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device) {
    return call(__func__, NEEDS_INIT, [&] {
        REQUIRE(is_gpu(device), INVALID_DEVICE);
        const bool major = attribute == CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR;
        REQUIRE(major || attribute == CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, INVALID_VALUE);
        const int capability = machine.gpus[device]->capability;
        *value = major ? capability / 10 : capability % 10;
        return CUDA_SUCCESS;
    });
}

CUresult cuDeviceTotalMem(size_t* bytes, CUdevice device) {
    return call(__func__, NEEDS_INIT, [&] {
        REQUIRE(is_gpu(device), INVALID_DEVICE);
        *bytes = machine.gpus[device]->memory;
        return CUDA_SUCCESS;
    });
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
    return call(__func__, NEEDS_INIT, [&] {
        REQUIRE(is_gpu(device), INVALID_DEVICE);
        *context = machine.gpus[device].get();
        (*context)->retained++;
        return CUDA_SUCCESS;
    });
}

// The last release destroys what is left in the context, which the trace calls "reclaimed".
CUresult cuDevicePrimaryCtxRelease(CUdevice device) {
    return call(__func__, NEEDS_INIT | GIVES_BACK, [&] {
        REQUIRE(is_gpu(device) && machine.gpus[device]->retained > 0, INVALID_CONTEXT);
        const CUcontext context = machine.gpus[device].get();
        if (--context->retained > 0) return CUDA_SUCCESS;
        REQUIRE(current() != context, INVALID_CONTEXT);
        if (std::erase_if(machine.resources, [&](auto& item) { return item.second->context == context; })) note("reclaimed", 0);
        context->fault = CUDA_SUCCESS;
        return CUDA_SUCCESS;
    });
}

CUresult cuCtxPushCurrent(CUcontext context) {
    return call(__func__, NEEDS_INIT, [&] {
        REQUIRE(std::ranges::any_of(machine.gpus, [&](auto& gpu) { return gpu.get() == context && gpu->retained; }), INVALID_CONTEXT);
        REQUIRE(context_stack.empty(), INVALID_CONTEXT);  // we never nest, so this is a missing pop
        context_stack.push_back(context);
        return CUDA_SUCCESS;
    });
}

CUresult cuCtxPopCurrent(CUcontext* context) {
    return call(__func__, NEEDS_INIT | GIVES_BACK, [&] {
        REQUIRE(current(), INVALID_CONTEXT);
        *context = current();
        context_stack.pop_back();
        return CUDA_SUCCESS;
    });
}

#define STEER const std::lock_guard<std::mutex> guard(big_lock)

extern "C" {

// Leaves a machine with no GPU.
void standin_reset(const char* module_dir) {
    STEER;
    machine.resources.clear();
    machine = {};
    machine.module_dir = module_dir;
    memory.reset();
}

void standin_add_gpu(int capability, size_t bytes) {
    STEER;
    machine.gpus.emplace_back(new CUctx_st{capability, bytes});
}

void standin_configure(int version, bool backwards, bool broken_shuffle) {
    STEER;
    machine.version = version;
    machine.quirks = {backwards, broken_shuffle};
}

void standin_fail(long nth_call, bool sticks) {
    STEER;
    machine.calls_to_failure = nth_call;
    machine.failure = sticks ? CUDA_ERROR_LAUNCH_FAILED : CUDA_ERROR_UNKNOWN;
    machine.failure_sticks = sticks;
}

const char* standin_take_trace() {
    STEER;
    return take(machine.trace);
}

const char* standin_take_misuses() {
    STEER;
    return take(machine.misuses);
}

const char* standin_held() {
    STEER;
    std::string held;
    for (const auto& gpu : machine.gpus) held += gpu->retained ? "cuDevicePrimaryCtxRetain\n" : "";
    for (const auto& item : machine.resources) held += item.second->origin + "\n";
    return take(held);
}
}
