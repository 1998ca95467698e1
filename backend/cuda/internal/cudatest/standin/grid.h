// Runs a kernel's threads as fibers.
#pragma once

#include <string>
#include <vector>

#include "hooks.h"

constexpr unsigned MAX_BLOCK_THREADS = 1024;

struct Launch {
    std::string name;
    const Entry* entry;
    unsigned blocks, threads;
    std::vector<unsigned long> parameter;
};

struct Quirks {
    bool backwards;       // blocks, warps and lanes take their turns from last to first
    bool broken_shuffle;  // a lane gets its own value back
};

struct Outcome {
    std::string fault;  // empty if all went well
    size_t bytes;       // of device memory: those read plus those written, each counted once
};

Outcome run_grid(const Launch& launch, Quirks quirks);
