// The trial of lrpc-sim's `code` sampler at q = 2, written plainly on NTL: GF2E products, mat_GF2
// elimination, and the intersections of S·a⁻¹ as the paper prints them.
//
// Usage: ntl_baseline SECONDS m r d c n k t
// A negative c conditions nothing, and t = 0 selects the basic decoder.
// It prints the trials, the successes and the seconds that they took.

#include <NTL/GF2E.h>
#include <NTL/GF2XFactoring.h>
#include <NTL/mat_GF2.h>
#include <NTL/vec_GF2E.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

using namespace NTL;

struct Parameters {
    long m, r, d, c, n, k, t;
};

// A subspace is a basis of field elements.
using Space = vec_GF2E;

static Space span(const vec_GF2E& generators) {
    mat_GF2 rows(INIT_SIZE, generators.length(), GF2E::degree());
    for (long i = 0; i < generators.length(); i++) VectorCopy(rows[i], rep(generators[i]), GF2E::degree());
    Space basis(INIT_SIZE, gauss(rows));
    for (long i = 0; i < basis.length(); i++) conv(basis[i].LoopHole(), rows[i]);
    return basis;
}

static Space sum(Space left, const Space& right) {
    append(left, right);
    return span(left);
}

// Zassenhaus: after elimination on the rows (x | x) and (y | 0), those that start with 0 end with a common element.
static Space intersection(const Space& left, const Space& right) {
    const long m = GF2E::degree(), half = NTL_BITS_PER_LONG * ((m - 1) / NTL_BITS_PER_LONG + 1);
    mat_GF2 rows(INIT_SIZE, left.length() + right.length(), 2 * half);
    GF2X row;
    for (long i = 0; i < left.length(); i++) {
        LeftShift(row, rep(left[i]), half);
        add(row, row, rep(left[i]));
        VectorCopy(rows[i], row, 2 * half);
    }
    for (long i = 0; i < right.length(); i++) VectorCopy(rows[left.length() + i], rep(right[i]), 2 * half);
    const long rank = gauss(rows, m);
    Space common(INIT_SIZE, rows.NumRows() - rank);
    for (long i = 0; i < common.length(); i++) {
        conv(row, rows[rank + i]);
        RightShift(common[i].LoopHole(), row, half);
    }
    return common;
}

static Space random_space(long dim) {
    for (;;) {
        Space space = span(random_vec_GF2E(dim));
        if (space.length() == dim) return space;
    }
}

// Every element, so that drawing one is a look-up.
static vec_GF2E elements(const Space& space) {
    vec_GF2E all(INIT_SIZE, 1L << space.length());
    for (long bit = 0; bit < space.length(); bit++)
        for (long i = 0; i < 1L << bit; i++) add(all[i | 1L << bit], all[i], space[bit]);
    return all;
}

static Space product(const Space& left, const Space& right) {
    vec_GF2E products;
    for (const GF2E& factor : left) append(products, right * factor);
    return span(products);
}

// S·a₁⁻¹ ∩ … ∩ S·aₜ⁻¹
static Space colon(const Space& syndrome_space, const vec_GF2E& divisors) {
    Space common = syndrome_space * inv(divisors[0]);
    for (long i = 1; i < divisors.length() && common.length() > 0; i++)
        common = intersection(common, syndrome_space * inv(divisors[i]));
    return common;
}

static Space algorithm_2(const Parameters& p, const Space& syndrome_space, const vec_GF2E& all_of_a) {
    Space support;
    for (long round = 0; round < 10000 && support.length() < p.r; round++) {
        std::vector<long> drawn;
        vec_GF2E divisors;
        while (divisors.length() < p.t) {
            long index = RandomBits_long(p.d);
            if (index == 0 || std::count(drawn.begin(), drawn.end(), index)) continue;
            drawn.push_back(index);
            divisors.append(all_of_a[index]);
        }
        Space found = colon(syndrome_space, divisors);
        if (found.length() > 0) support = sum(support, found);
    }
    return support;
}

static bool trial(const Parameters& p) {
    Space a, e;
    do {
        a = random_space(p.d);
        e = random_space(p.r);
    } while (p.c >= 0 && product(a, e).length() < p.r * p.d);
    const vec_GF2E all_of_a = elements(a), all_of_e = elements(e);

    vec_GF2E error(INIT_SIZE, p.n), row(INIT_SIZE, p.n), syndrome(INIT_SIZE, p.n - p.k);
    do {
        for (GF2E& entry : error) entry = all_of_e[RandomBits_long(p.r)];
    } while (span(error).length() < p.r);

    Space syndrome_space;
    do {
        for (GF2E& entry : syndrome) {
            for (GF2E& h : row) h = all_of_a[RandomBits_long(p.d)];
            InnerProduct(entry, row, error);
        }
        syndrome_space = span(syndrome);
    } while (p.c >= 0 && syndrome_space.length() != p.r * p.d - p.c);

    Space found = p.t == 0 ? colon(syndrome_space, a) : algorithm_2(p, syndrome_space, all_of_a);
    return found.length() == p.r && sum(found, e).length() == p.r;
}

int main(int count, char** arguments) {
    if (count != 9) {
        std::fputs("usage: ntl_baseline SECONDS m r d c n k t\n", stderr);
        return 2;
    }
    auto number = [&](int index) { return std::atol(arguments[index]); };
    const Parameters p{number(2), number(3), number(4), number(5), number(6), number(7), number(8)};
    GF2E::init(BuildSparseIrred_GF2X(p.m));
    SetSeed(ZZ(0));

    const auto start = std::chrono::steady_clock::now();
    long trials = 0, successes = 0;
    double seconds = 0;
    while (seconds < std::atof(arguments[1])) {
        successes += trial(p);
        trials++;
        seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
    std::printf("%ld %ld %f\n", trials, successes, seconds);
}
