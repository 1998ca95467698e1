// Modules and graphs. The stand-in cannot run PTX: it takes the kernels' names and
// limits from it, and their code from a host build of the source that its stamp names.
#include <dlfcn.h>

#include <algorithm>
#include <cstring>
#include <list>

#include "stream.h"

struct CUfunc_st {
    CUmodule module;
    std::string name;
    const Entry* entry;
    unsigned max_threads;
};

struct CUmod_st : Resource {
    std::map<std::string, CUfunc_st> functions;
};

struct CUgraphNode_st {
    CUmodule module;
    Launch launch;
    std::vector<CUgraphNode> dependencies;
};

struct CUgraph_st : Resource {
    std::list<CUgraphNode_st> nodes;
};

struct CUgraphExec_st : Resource {
    std::vector<CUgraphNode_st> order;
};

namespace {

// Returns the text after the first mark, or an empty one.
const char* after(const char* text, const char* mark) {
    const char* found = strstr(text, mark);
    return found ? found + strlen(mark) : "";
}

// CUDA 11.8 reads PTX 7.8, and 12.0 reads 8.0.
int driver_for(const char* ptx_version) { return (atoi(ptx_version) + 4) * 1000 + atoi(after(ptx_version, ".")) * 10; }

CUresult load(CUmodule* module, const char* ptx, std::string& log) {
    if (driver_for(after(ptx, "\n.version ")) > machine.version) return CUDA_ERROR_UNSUPPORTED_PTX_VERSION;
    if (atoi(after(ptx, "\n.target sm_")) > current()->capability) return CUDA_ERROR_INVALID_PTX;
    const char* stamp = after(ptx, "// source ");
    void* code = dlopen((machine.module_dir + "/" + std::string(stamp, strcspn(stamp, "\n")) + ".so").c_str(), RTLD_NOW);
    if (!code) {
        log = "no host build of this source";
        return CUDA_ERROR_INVALID_PTX;
    }
    *module = create<CUmod_st>();
    for (const char* text = after(ptx, ".entry "); *text; text = after(text, ".entry ")) {
        const std::string name(text, strcspn(text, "("));
        const auto* entry = (const Entry*)dlsym(code, ("entry_" + name).c_str());
        const size_t ptx_parameter_bytes = atoi(after(text, "_param_0["));
        REQUIRE(entry && entry->parameter_bytes == ptx_parameter_bytes, INVALID_PTX);
        (*module)->functions[name] = {*module, name, entry, unsigned(atoi(after(text, ".maxntid ")))};
    }
    return CUDA_SUCCESS;
}

CUresult run(CUgraphExec exec) {
    REQUIRE(find<CUgraphExec_st>(exec), INVALID_HANDLE);
    for (const CUgraphNode_st& node : exec->order) {
        REQUIRE(find<CUmod_st>(node.module), INVALID_HANDLE);
        const Outcome outcome = run_grid(node.launch, machine.quirks);
        note(node.launch.name, outcome.bytes);
        if (!outcome.fault.empty()) return misuse(CUDA_ERROR_LAUNCH_FAILED, outcome.fault);
    }
    return CUDA_SUCCESS;
}

}  // namespace

CUresult cuModuleLoadDataEx(CUmodule* module, const void* image, unsigned options, CUjit_option* keys, void** values) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        REQUIRE(options == 2 && keys[0] == CU_JIT_ERROR_LOG_BUFFER && keys[1] == CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES, INVALID_VALUE);
        std::string log;
        const CUresult result = load(module, (const char*)image, log);
        values[1] = (void*)size_t(snprintf((char*)values[0], size_t(values[1]), "%s", log.c_str()));
        return result;
    });
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        REQUIRE(find<CUmod_st>(module), INVALID_HANDLE);
        REQUIRE(module->functions.contains(name), NOT_FOUND);
        *function = &module->functions[name];
        return CUDA_SUCCESS;
    });
}

CUresult cuModuleUnload(CUmodule module) { return destroy<CUmod_st>(__func__, module); }

CUresult cuGraphCreate(CUgraph* graph, unsigned flags) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        REQUIRE(flags == 0, INVALID_VALUE);
        *graph = create<CUgraph_st>();
        return CUDA_SUCCESS;
    });
}

CUresult cuGraphAddKernelNode(CUgraphNode* node, CUgraph graph, const CUgraphNode* dependencies, size_t count,
                              const CUDA_KERNEL_NODE_PARAMS* p) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        REQUIRE(find<CUgraph_st>(graph) && p->func && find<CUmod_st>(p->func->module), INVALID_HANDLE);
        REQUIRE(p->gridDimX >= 1 && p->gridDimX <= 0x7fffffffu, INVALID_VALUE);
        REQUIRE(p->blockDimX >= 1 && p->blockDimX <= std::min(p->func->max_threads, MAX_BLOCK_THREADS), INVALID_VALUE);
        REQUIRE(p->kernelParams && !p->extra, INVALID_VALUE);
        // A GPU allows more than this, but our kernels do not.
        REQUIRE(p->gridDimY == 1 && p->gridDimZ == 1 && p->blockDimY == 1 && p->blockDimZ == 1, INVALID_VALUE);
        REQUIRE(p->blockDimX % 32 == 0 && p->sharedMemBytes == 0, INVALID_VALUE);
        for (size_t i = 0; i < count; i++) {
            REQUIRE(std::ranges::any_of(graph->nodes, [&](auto& other) { return &other == dependencies[i]; }), INVALID_VALUE);
        }
        const auto* parameter = (const unsigned long*)p->kernelParams[0];
        const Launch launch{p->func->name, p->func->entry, p->gridDimX, p->blockDimX,
                            {parameter, parameter + p->func->entry->parameter_bytes / sizeof *parameter}};
        graph->nodes.push_back({p->func->module, launch, {dependencies, dependencies + count}});
        *node = &graph->nodes.back();
        return CUDA_SUCCESS;
    });
}

// Of the nodes that are ready, the newest runs first, so that a missing edge shows.
CUresult cuGraphInstantiateWithFlags(CUgraphExec* exec, CUgraph graph, unsigned long long flags) {
    return call(__func__, NEEDS_CONTEXT, [&] {
        REQUIRE(find<CUgraph_st>(graph) && flags == 0, INVALID_VALUE);
        *exec = create<CUgraphExec_st>();
        std::vector<CUgraphNode> waiting;
        for (CUgraphNode_st& node : graph->nodes) waiting.insert(waiting.begin(), &node);
        while (!waiting.empty()) {
            const auto ready = std::ranges::find_if(waiting, [&](CUgraphNode node) {
                return std::ranges::find_first_of(waiting, node->dependencies) == waiting.end();
            });
            (*exec)->order.push_back(**ready);
            waiting.erase(ready);
        }
        return CUDA_SUCCESS;
    });
}

CUresult cuGraphDestroy(CUgraph graph) { return destroy<CUgraph_st>(__func__, graph); }

CUresult cuGraphLaunch(CUgraphExec exec, CUstream stream) {
    return call(__func__, NEEDS_CONTEXT, [&] { return enqueue(stream, [=] { return run(exec); }); });
}

CUresult cuGraphExecDestroy(CUgraphExec exec) { return destroy<CUgraphExec_st>(__func__, exec); }
