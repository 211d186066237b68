/* The inner loop of a linear guide: look up each template's key and add its weights.
 *
 * A perfect hash (Pibiri and Trani 2021) gives every trained key a slot of its own: the key's
 * bucket holds a multiplier, which leads to the slot. Its high half is also a Bloom filter, so
 * most keys that training did not keep go to slot 0, which stays cached, and fail its check.
 *
 * The time goes to cache misses. So a lookup comes in stages, each of which prefetches for the
 * next, and callers take many states through one stage before they start the next.
 */
#ifndef SPACY_NIVRE_WEIGHT_TABLE_H
#define SPACY_NIVRE_WEIGHT_TABLE_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "prefetch.h"

#define NARROW 4       /* up to this many columns, cells 2 to 5 are one integer: see add_narrow */
#define SPARSE 3       /* beyond it, the cells are this many pairs of column and weight... */
#define LANES 32       /* ...or cell 0 is -1 and cells 4 and 5 number a dense row of LANES * k */

typedef struct {
    uint32_t check;
    int16_t cells[6];
} Slot;

typedef struct {
    const uint32_t *buckets; /* the low half is chosen to keep the bucket's keys apart */
    const Slot *slots;
    const int8_t *dense;
    uint32_t n_buckets, n_slots;
    int row_width;
} Table;

static inline uint32_t bucket_of(uint64_t key, uint32_t n_buckets) {
    return (uint32_t)(((key >> 32) * n_buckets) >> 32);
}

#define PAIR(low, high) (0x10000u << (low) | 0x10000u << (high))
#define PAIRS_4(low, high) PAIR(low, high), PAIR(low + 1, high), \
                           PAIR(low + 2, high), PAIR(low + 3, high)
#define PAIRS_16(high) PAIRS_4(0, high), PAIRS_4(4, high), PAIRS_4(8, high), PAIRS_4(12, high)
#define PAIRS_64(high) PAIRS_16(high), PAIRS_16(high + 1), PAIRS_16(high + 2), PAIRS_16(high + 3)

static inline uint32_t filter_bits(uint64_t key) {
    static const uint32_t pairs[256] = {PAIRS_64(0), PAIRS_64(4), PAIRS_64(8), PAIRS_64(12)};
    return pairs[key & 255];
}

static inline uint32_t slot_of(uint64_t key, uint32_t bucket, uint32_t n_slots) {
    return (uint32_t)(((uint64_t)((uint32_t)key * bucket) * n_slots) >> 32);
}

static inline uint32_t dense_row(const Slot *slot) {
    uint32_t row;
    memcpy(&row, slot->cells + 4, sizeof row);
    return row;
}

static inline void fetch_buckets(const Table *table, const uint64_t *keys, int n_keys) {
    const Table local = *table;
    UNROLLED
    for (int i = 0; i < n_keys; i++) PREFETCH(local.buckets + bucket_of(keys[i], local.n_buckets));
}

/* Finds the one slot that each key can be in. */
static inline void fetch_slots(const Table *table, const uint64_t *keys, int n_keys,
                               uint32_t *found) {
    const Table local = *table;
    UNROLLED
    for (int i = 0; i < n_keys; i++) {
        uint64_t key = keys[i];
        uint32_t bucket = local.buckets[bucket_of(key, local.n_buckets)];
        uint32_t slot = slot_of(key, bucket, local.n_slots);
        slot &= 0 - (uint32_t)((~bucket & filter_bits(key)) == 0);
        PREFETCH(local.slots + slot);
        found[i] = slot;
    }
}

/* A slot's four weights are the digits of one integer in base 2^16, so one addition serves all.
 * They lie within 511 of zero, so the digits of a sum of 64 can still be told apart. */
static inline void add_narrow(const Table *table, const uint64_t *keys, const uint32_t *found,
                              int n_keys, int32_t *sums) {
    const Slot *slots = table->slots;
    memset(sums, 0, NARROW * sizeof *sums);
    for (int first = 0; first < n_keys; first += 64) {
        const int end = first + 64 < n_keys ? first + 64 : n_keys;
        uint64_t total = 0x8000800080008000ULL;
        UNROLLED
        for (int i = first; i < end; i++) {
            const Slot *slot = slots + found[i];
            uint64_t digits;
            memcpy(&digits, slot->cells + 2, sizeof digits);
            total += digits & (0 - (uint64_t)(slot->check == (uint32_t)keys[i]));
        }
        for (int j = 0; j < NARROW; j++) sums[j] += (int32_t)(total >> 16 * j & 0xFFFF) - 0x8000;
    }
}

/* Overwrites `keys` with the sparse slots that hit, and `found` with the dense rows. */
static inline void fetch_rows(const Table *table, uint64_t *keys, uint32_t *found, int n_keys,
                              int *counts) {
    const Table local = *table;
    size_t n_sparse = 0, n_dense = 0;
    for (int i = 0; i < n_keys; i++) {
        const uint32_t number = found[i];
        const Slot *slot = local.slots + number;
        size_t hit = slot->check == (uint32_t)keys[i], dense = hit & (slot->cells[0] < 0);
        keys[n_sparse] = number;
        found[n_dense] = dense_row(slot);
        n_sparse += hit ^ dense;
        n_dense += dense;
    }
    for (size_t i = 0; i < n_dense; i++) {
        PREFETCH(local.dense + (size_t)found[i] * local.row_width);
        PREFETCH(local.dense + ((size_t)found[i] + 1) * local.row_width - 1);
    }
    counts[0] = (int)n_sparse;
    counts[1] = (int)n_dense;
}

/* Adds one run of LANES columns over at most 256 rows, whose sum fits in 16 bits. */
static inline void add_lanes(const int8_t *dense, size_t width, const uint32_t *rows, int n_rows,
                             int32_t *sums) {
#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 9)
    /* Spelt out, since GCC does not vectorise the plain loop below. */
    typedef int8_t Bytes __attribute__((vector_size(16), may_alias));
    typedef int16_t Shorts __attribute__((vector_size(32)));
    Shorts low = {0}, high = {0};
    int16_t part[LANES];
    for (int i = 0; i < n_rows; i++) {
        const Bytes *row = (const Bytes *)(dense + rows[i] * width);
        low += __builtin_convertvector(row[0], Shorts);
        high += __builtin_convertvector(row[1], Shorts);
    }
    memcpy(part, &low, sizeof low);
    memcpy(part + 16, &high, sizeof high);
#else
    int16_t part[LANES] = {0};
    for (int i = 0; i < n_rows; i++)
        for (int j = 0; j < LANES; j++) part[j] += dense[rows[i] * width + j];
#endif
    for (int j = 0; j < LANES; j++) sums[j] += part[j];
}

ANY_CPU static void add_wide(const Table *table, const uint64_t *sparse, const uint32_t *rows,
                             const int *counts, int32_t *sums) {
    const int width = table->row_width, n_sparse = counts[0], n_dense = counts[1];
    for (int lane = 0; lane < width; lane += LANES) {
        memset(sums + lane, 0, LANES * sizeof *sums);
        for (int done = 0; done < n_dense; done += 256)
            add_lanes(table->dense + lane, width, rows + done,
                      n_dense - done < 256 ? n_dense - done : 256, sums + lane);
    }
    for (int i = 0; i < n_sparse; i++) {
        const int16_t *cells = table->slots[sparse[i]].cells;
        for (int j = 0; j < 2 * SPARSE; j += 2) sums[cells[j]] += cells[j + 1];
    }
}

ANY_CPU static int highest_sum(const int32_t *sums, int size) {
    int32_t highest = sums[0];
    int best = size;
    for (int i = 0; i < size; i++) highest = sums[i] > highest ? sums[i] : highest;
    for (int i = 0; i < size; i++) {
        int candidate = sums[i] == highest ? i : size;
        best = candidate < best ? candidate : best;
    }
    return best;
}

/* The place of the highest sum, or -1 if another comes within `lead` of it. */
ANY_CPU static int clear_winner(const int32_t *sums, int size, int32_t lead) {
    int32_t highest = sums[0];
    int count = 0, place = 0;
    for (int i = 0; i < size; i++) highest = sums[i] > highest ? sums[i] : highest;
    for (int i = 0; i < size; i++) {
        int close = sums[i] >= highest - lead;
        count += close;
        place += i & -close;
    }
    return count == 1 ? place : -1;
}

#endif
