// Blocks run one at a time. Each warp runs as far as it can before the next one
// starts, so that a missing barrier shows in one direction or the other.
#include "grid.h"

#include <ucontext.h>

#include "memory.h"

namespace {

constexpr unsigned WARP = 32;
// Not a power of two, so that the stacks' tops fall in different cache sets.
constexpr size_t STACK_BYTES = 32 * 1024 + 320;

// For __builtin_setjmp, which unlike swapcontext makes no system call. Functions that
// jump are noipa, or their callers would count on registers that another fiber changes.
using Point = void* [5];

enum class State { fresh, at_shuffle, at_barrier, done };

struct Thread {
    Point start, resume;
    State state;
    int site;  // a barrier's line, or a shuffle's distance
    double given, received;
};

Thread threads[MAX_BLOCK_THREADS];
alignas(64) char stacks[MAX_BLOCK_THREADS][STACK_BYTES];
Point scheduler;

const Launch* launch;
Quirks quirks;
Outcome outcome;
uint32_t launch_number = Memory::UNTOUCHED;
unsigned block, running;

[[noreturn]] __attribute__((noipa)) void jump(Point to) { __builtin_longjmp(to, 1); }

__attribute__((noipa)) void switch_to(Point to, Point from) {
    if (!__builtin_setjmp(from)) jump(to);
}

// A fiber's first frame is never left, so jumping to start begins a new thread on it.
void fiber() {
    if (__builtin_setjmp(threads[running].start)) {
        launch->entry->call(launch->parameter.data());
        threads[running].state = State::done;
    }
    jump(scheduler);
}

__attribute__((noipa)) void create_fiber() {
    static ucontext_t context;
    getcontext(&context);
    context.uc_stack = {stacks[running], 0, STACK_BYTES};
    makecontext(&context, fiber, 0);
    if (!__builtin_setjmp(scheduler)) setcontext(&context);
}

void wait_at(State state, int site) {
    Thread& thread = threads[running];
    thread.state = state;
    thread.site = site;
    switch_to(scheduler, thread.resume);
}

bool fail(const char* what) {
    outcome.fault = launch->name + ", block " + std::to_string(block) + ", thread " + std::to_string(running) + ": " + what;
    return false;
}

[[noreturn]] void abort_thread(const char* what) {
    fail(what);
    jump(scheduler);
}

unsigned turn(unsigned i, unsigned count) { return quirks.backwards ? count - 1 - i : i; }

bool in_step(const Thread* first, unsigned count) {
    return std::all_of(first, first + count, [&](const Thread& t) {
        return t.state == first->state && (t.state == State::done || t.site == first->site);
    });
}

// Runs a warp up to its next barrier, or to its end.
bool run_warp(unsigned first) {
    Thread* lanes = threads + first;
    while (true) {
        for (unsigned i = 0; i < WARP; i++) {
            running = first + turn(i, WARP);
            Thread& thread = threads[running];
            switch_to(thread.state == State::fresh ? thread.start : thread.resume, scheduler);
            if (!outcome.fault.empty()) return false;
        }
        if (!in_step(lanes, WARP)) return fail("the lanes of a warp part ways at a shuffle or a barrier");
        if (lanes->state != State::at_shuffle) return true;
        for (unsigned lane = 0; lane < WARP; lane++) {
            lanes[lane].received = lanes[quirks.broken_shuffle ? lane : lane ^ lanes->site].given;
        }
    }
}

bool run_block() {
    std::fill(launch->entry->shared_begin, launch->entry->shared_end, 0x7f);
    for (unsigned t = 0; t < launch->threads; t++) threads[t].state = State::fresh;
    const unsigned warps = launch->threads / WARP;
    do {
        for (unsigned i = 0; i < warps; i++) {
            if (!run_warp(turn(i, warps) * WARP)) return false;
        }
        if (!in_step(threads, launch->threads)) return fail("the warps of a block part ways at a barrier");
    } while (threads->state != State::done);
    return true;
}

bool within(uint64_t address, size_t bytes, const void* begin, const void* end) {
    return address >= uint64_t(begin) && address + bytes <= uint64_t(end);
}

inline void check(uint64_t address, size_t bytes, uint32_t Memory::Word::*stamp) {
    if (!memory.contains(address)) {
        const auto& parameter = launch->parameter;
        if (!within(address, bytes, stacks[running], stacks[running] + STACK_BYTES) &&
            !within(address, bytes, parameter.data(), parameter.data() + parameter.size()) &&
            !within(address, bytes, launch->entry->shared_begin, launch->entry->shared_end)) {
            abort_thread("access outside device memory");
        }
        return;
    }
    if (address % std::min<size_t>(bytes, 8) != 0) abort_thread("misaligned access");
    for (uint64_t at = address; at < address + bytes; at += 4) {
        uint32_t& last = memory.record(at)->*stamp;
        if (last == launch_number) continue;
        if (last == 0) abort_thread("access outside any allocation");
        last = launch_number;
        outcome.bytes += 4;
    }
}

}  // namespace

Outcome run_grid(const Launch& next, Quirks next_quirks) {
    static unsigned created = 0;
    for (; created < next.threads; created++) {
        running = created;
        create_fiber();
    }
    launch = &next;
    quirks = next_quirks;
    outcome = {};
    launch_number++;
    for (unsigned i = 0; i < next.blocks; i++) {
        block = turn(i, next.blocks);
        if (!run_block()) break;
    }
    return outcome;
}

extern "C" {

Place standin_place() { return {{running}, {block}, {launch->threads}, {launch->blocks}}; }

void standin_barrier(int line) { wait_at(State::at_barrier, line); }

double standin_shuffle_xor(unsigned mask, double value, int distance) {
    if (mask != 0xffffffffu || unsigned(distance) >= WARP) abort_thread("a shuffle that is not over the whole warp");
    threads[running].given = value;
    wait_at(State::at_shuffle, distance);
    return threads[running].received;
}

void standin_read_only(const void* address) {
    if (!memory.contains(uint64_t(address))) abort_thread("__ldg outside device memory");
    if (memory.record(uint64_t(address))->written == launch_number) abort_thread("__ldg of what this launch wrote");
}

void standin_trap() { abort_thread("trap"); }

// The compiler calls these before each access that a kernel makes.
#define CHECK_ACCESSES(name, bytes, ...)                                                                        \
    void __asan_load##name##_noabort(uint64_t at, ##__VA_ARGS__) { check(at, bytes, &Memory::Word::read); }     \
    void __asan_store##name##_noabort(uint64_t at, ##__VA_ARGS__) { check(at, bytes, &Memory::Word::written); }
CHECK_ACCESSES(1, 1)
CHECK_ACCESSES(2, 2)
CHECK_ACCESSES(4, 4)
CHECK_ACCESSES(8, 8)
CHECK_ACCESSES(16, 16)
CHECK_ACCESSES(N, bytes, size_t bytes)
void __asan_handle_no_return() {}
void __asan_register_globals(void*, size_t) {}
void __asan_unregister_globals(void*, size_t) {}
}
