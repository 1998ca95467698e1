// Device memory: a range of addresses of its own, with a record for every word.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

class Memory {
public:
    // The launch that last read the word, and that last wrote it; 0 if it is not allocated.
    struct Word { uint32_t read, written; };
    static constexpr uint32_t UNTOUCHED = 1;

    // Addresses are not used twice, and have gaps between them, so that a stale or
    // stray one is caught. New memory is full of NaNs.
    uint64_t allocate(size_t bytes) {
        if (bytes > RANGE - next - 2 * GAP) return 0;
        const uint64_t address = uint64_t(data) + next;
        next += (bytes + 2 * GAP - 1) / GAP * GAP;
        memset((void*)address, 0xff, bytes);
        std::fill_n(record(address), bytes / 4, Word{UNTOUCHED, UNTOUCHED});
        return address;
    }

    void free(uint64_t address, size_t bytes) { std::fill_n(record(address), bytes / 4, Word{}); }

    // Everything must have been freed.
    void reset() { next = GAP; }

    bool contains(uint64_t address) const { return address - uint64_t(data) < RANGE; }
    Word* record(uint64_t address) { return words + (address - uint64_t(data)) / 4; }

    bool is_allocated(uint64_t address, size_t bytes) {
        return address % 4 == 0 && bytes % 4 == 0 && contains(address) && contains(address + bytes) &&
               std::all_of(record(address), record(address + bytes), [](Word w) { return w.read != 0; });
    }

private:
    static constexpr size_t RANGE = size_t(1) << 30, GAP = 4096;

    static void* reserve(size_t bytes) {
        return mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    }

    char* data = (char*)reserve(RANGE);
    Word* words = (Word*)reserve(RANGE / 4 * sizeof(Word));
    size_t next = GAP;
};

inline Memory memory;
