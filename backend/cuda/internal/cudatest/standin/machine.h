// The state of the stand-in driver, and the rules that every call obeys.
#pragma once

#include <cuda.h>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "grid.h"

// A GPU, and its primary context.
struct CUctx_st {
    int capability;
    size_t memory, used = 0;
    int retained = 0;
    CUresult fault = CUDA_SUCCESS;  // sticks until the context is destroyed
};

// Something that must be given back. Its handle is its address, unless create is given one.
struct Resource {
    virtual ~Resource() = default;
    CUcontext context;
    std::string origin;
};

struct Machine {
    std::vector<std::unique_ptr<CUctx_st>> gpus;
    int version = CUDA_VERSION;
    bool initialized = false;
    Quirks quirks{};
    std::string module_dir;

    std::map<const void*, std::unique_ptr<Resource>> resources;

    long calls_to_failure = 0;
    CUresult failure = CUDA_SUCCESS;
    bool failure_sticks = false;

    std::string trace;  // a line for each call and kernel: its name and its bytes
    std::string misuses;
};

inline std::mutex big_lock;
inline Machine machine;
inline thread_local std::vector<CUcontext> context_stack;
inline const char* running_call;

inline CUcontext current() { return context_stack.empty() ? nullptr : context_stack.back(); }

inline CUresult misuse(CUresult code, const std::string& what) {
    machine.misuses += std::string(running_call) + ": " + what + "\n";
    return code;
}

inline void note(const std::string& name, size_t bytes) { machine.trace += name + " " + std::to_string(bytes) + "\n"; }

template <class T>
T* create(const void* handle = nullptr) {
    T* created = new T;
    created->context = current();
    created->origin = running_call;
    machine.resources[handle ? handle : created].reset(created);
    return created;
}

// Returns null unless the handle is live, of its type, and of the current context.
template <class T>
T* find(const void* handle) {
    const auto found = machine.resources.find(handle);
    if (found == machine.resources.end() || found->second->context != current()) return nullptr;
    return dynamic_cast<T*>(found->second.get());
}

#define REQUIRE(condition, code) \
    if (!(condition)) return misuse(CUDA_ERROR_##code, "needs " #condition)

enum Rules {
    NEEDS_INIT = 1,
    NEEDS_CONTEXT = NEEDS_INIT | 2,
    // The call takes effect even when made to fail: no caller could do more than make it.
    GIVES_BACK = 4,
};

// Runs the body of a driver function under the rules.
inline CUresult call(const char* name, int rules, const std::function<CUresult()>& body, size_t bytes = 0) {
    const std::lock_guard<std::mutex> guard(big_lock);
    running_call = name;
    note(name, bytes);
    const bool needs_context = (rules & NEEDS_CONTEXT) == NEEDS_CONTEXT;
    if (rules & NEEDS_INIT) REQUIRE(machine.initialized, NOT_INITIALIZED);
    if (needs_context) REQUIRE(current() && current()->retained > 0, INVALID_CONTEXT);
    if (--machine.calls_to_failure == 0) {
        if (machine.failure_sticks && needs_context) {
            current()->fault = machine.failure;
        } else if (rules & GIVES_BACK) {
            body();
        }
        return machine.failure;
    }
    if (needs_context && current()->fault) return current()->fault;
    return body();
}

template <class T>
CUresult destroy(const char* name, const void* handle) {
    return call(name, NEEDS_CONTEXT | GIVES_BACK, [&] {
        REQUIRE(find<T>(handle), INVALID_HANDLE);
        machine.resources.erase(handle);
        return CUDA_SUCCESS;
    });
}
