//! Vector instructions, chosen at run time. The vector loops work on whole numbers, so they give
//! the same bits as their portable twins.
#![allow(unsafe_code)]

use std::sync::LazyLock;

/// Set this variable to anything to use the portable versions.
const FORCE_PORTABLE: &str = "RINGWRACK_PORTABLE";

/// Which versions to use. Only [`Self::detect`] can choose the vector ones.
#[derive(Clone, Copy, Debug)]
pub struct Instructions {
    avx2: bool,
}

impl Instructions {
    pub fn detect() -> Self {
        static AVX2: LazyLock<bool> = LazyLock::new(|| {
            let portable = std::env::var_os(FORCE_PORTABLE).is_some_and(|set| !set.is_empty());
            #[cfg(target_arch = "x86_64")]
            let present = is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("popcnt");
            #[cfg(not(target_arch = "x86_64"))]
            let present = false;
            present && !portable
        });
        Self { avx2: *AVX2 }
    }

    /// Does `work`, which must be inlined, as compiled for the newer instructions.
    #[inline(always)]
    pub fn with_cpu_features<T>(self, work: impl FnOnce() -> T) -> T {
        if self.avx2 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `avx2` is set only where the processor has all that this enables.
            return unsafe { avx2::with_cpu_features(work) };
        }
        work()
    }

    /// For each of two sets of bits, the sum of the weights that it selects.
    #[inline]
    pub fn weigh(self, bits: [u64; 2], weights: &[u32; 64]) -> [u64; 2] {
        if self.avx2 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `avx2` is set only where the processor has it.
            return unsafe { avx2::weigh(bits, weights) };
        }
        bits.map(|bits| portable::weigh(bits, weights))
    }

    /// As [`Self::weigh`], over several blocks with weights of one byte.
    #[inline]
    pub fn weigh_bytes(self, blocks: &[[u64; 2]], weights: &[[u8; 64]]) -> [u64; 2] {
        if self.avx2 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `avx2` is set only where the processor has it.
            return unsafe { avx2::weigh_bytes(blocks, weights) };
        }
        let blocks = blocks.iter().zip(weights);
        [0, 1].map(|sex| {
            blocks.clone().map(|(bits, weights)| portable::weigh(bits[sex], weights)).sum()
        })
    }

    /// A bit for each word that equals `value` under `mask`.
    #[inline]
    pub fn matching(self, words: &[u64; 64], mask: u64, value: u64) -> u64 {
        if self.avx2 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `avx2` is set only where the processor has it.
            return unsafe { avx2::matching(words, mask, value) };
        }
        portable::matching(words, mask, value)
    }
}

/// Asks for an item to be brought into the cache, which changes no result.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch of any address is harmless.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

mod portable {
    use crate::engine::bits::ones;

    pub fn weigh(bits: u64, weights: &[impl Copy + Into<u64>; 64]) -> u64 {
        ones(bits).map(|k| weights[k % 64].into()).sum()
    }

    pub fn matching(words: &[u64; 64], mask: u64, value: u64) -> u64 {
        words.iter().rev().fold(0, |bits, word| bits << 1 | u64::from(word & mask == value))
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(clippy::wildcard_imports, clippy::cast_possible_truncation)]
mod avx2 {
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub fn with_cpu_features<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    #[target_feature(enable = "avx2")]
    pub fn weigh(bits: [u64; 2], weights: &[u32; 64]) -> [u64; 2] {
        let lanes = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
        // A 64-bit lane holds two weights. Summing it whole and its upper half apart cannot
        // overflow either half's sum.
        let mut whole = [_mm256_setzero_si256(); 2];
        let mut upper = whole;
        for (k, eight) in weights.as_chunks::<8>().0.iter().enumerate() {
            // SAFETY: `eight` is 32 readable bytes, and the load needs no alignment.
            let eight = unsafe { _mm256_loadu_si256(eight.as_ptr().cast()) };
            for sex in 0..2 {
                let byte = _mm256_set1_epi32((bits[sex] >> (8 * k)) as i32);
                let set = _mm256_cmpeq_epi32(_mm256_and_si256(byte, lanes), lanes);
                let chosen = _mm256_and_si256(set, eight);
                whole[sex] = _mm256_add_epi64(whole[sex], chosen);
                upper[sex] = _mm256_add_epi64(upper[sex], _mm256_srli_epi64::<32>(chosen));
            }
        }
        [total(whole[0], upper[0]), total(whole[1], upper[1])]
    }

    #[target_feature(enable = "avx2")]
    fn total(whole: __m256i, upper: __m256i) -> u64 {
        let lower = _mm256_sub_epi64(whole, _mm256_slli_epi64::<32>(upper));
        sum_of_lanes(_mm256_add_epi64(lower, upper))
    }

    #[target_feature(enable = "avx2")]
    pub fn weigh_bytes(blocks: &[[u64; 2]], weights: &[[u8; 64]]) -> [u64; 2] {
        const EACH_BYTE: i64 = 0x0101_0101_0101_0101;
        // Each byte of a vector gets the byte of the block that holds its bit, and picks that bit.
        let spread = [0, 4].map(|first| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|byte| (first + byte) * EACH_BYTE);
            _mm256_setr_epi64x(a, b, c, d)
        });
        let own_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64.cast_signed());
        let zero = _mm256_setzero_si256();
        let mut sums = [zero; 2];
        for (block, weights) in blocks.iter().zip(weights) {
            for (half, weights) in weights.as_chunks::<32>().0.iter().enumerate() {
                // SAFETY: `weights` is 32 readable bytes, and the load needs no alignment.
                let weights = unsafe { _mm256_loadu_si256(weights.as_ptr().cast()) };
                for sex in 0..2 {
                    let bits = _mm256_set1_epi64x(block[sex].cast_signed());
                    let bytes = _mm256_shuffle_epi8(bits, spread[half]);
                    let set = _mm256_cmpeq_epi8(_mm256_and_si256(bytes, own_bit), own_bit);
                    let eights = _mm256_sad_epu8(_mm256_and_si256(set, weights), zero);
                    sums[sex] = _mm256_add_epi64(sums[sex], eights);
                }
            }
        }
        [sum_of_lanes(sums[0]), sum_of_lanes(sums[1])]
    }

    #[target_feature(enable = "avx2")]
    fn sum_of_lanes(four: __m256i) -> u64 {
        let two = _mm_add_epi64(_mm256_castsi256_si128(four), _mm256_extracti128_si256::<1>(four));
        (_mm_cvtsi128_si64(two) + _mm_extract_epi64::<1>(two)).cast_unsigned()
    }

    #[target_feature(enable = "avx2")]
    pub fn matching(words: &[u64; 64], mask: u64, value: u64) -> u64 {
        let mask = _mm256_set1_epi64x(mask.cast_signed());
        let value = _mm256_set1_epi64x(value.cast_signed());
        let mut bits = 0;
        for (k, four) in words.as_chunks::<4>().0.iter().enumerate() {
            // SAFETY: `four` is 32 readable bytes, and the load needs no alignment.
            let four = unsafe { _mm256_loadu_si256(four.as_ptr().cast()) };
            let equal = _mm256_cmpeq_epi64(_mm256_and_si256(four, mask), value);
            let found = _mm256_movemask_pd(_mm256_castsi256_pd(equal));
            bits |= u64::from(found.cast_unsigned()) << (4 * k);
        }
        bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::cast;
    use crate::engine::RandomStream;

    #[test]
    fn vector_and_portable_versions_give_the_same_bits() {
        let (best, plain) = (Instructions::detect(), Instructions { avx2: false });
        if !best.avx2 {
            // Straight to the stream, since the harness hides what a passing test prints.
            let note = b"note: no AVX2 here, so only the portable code is tested\n";
            std::io::Write::write_all(&mut std::io::stderr(), note).unwrap();
        }
        let mut draws = RandomStream::keyed([3]);
        for _ in 0..2000 {
            let words: [u64; 64] = std::array::from_fn(|_| draws.bits());
            let weights = words.map(|word| cast::to_u32(cast::to_usize(word >> 32)));
            let bits = [draws.bits(), draws.bits()];
            assert_eq!(best.weigh(bits, &weights), plain.weigh(bits, &weights));
            let chosen = (0..64).filter(|k| bits[1] >> k & 1 == 1);
            assert_eq!(plain.weigh(bits, &weights)[1], chosen.map(|k| u64::from(weights[k])).sum());
            let (blocks, bytes) = (words.as_chunks().0, words.map(|word| word.to_le_bytes()[0]));
            let bytes = [bytes, bytes.map(|byte| !byte), [u8::MAX; 64]];
            assert_eq!(best.weigh_bytes(blocks, &bytes), plain.weigh_bytes(blocks, &bytes));
            let mask = draws.bits() & draws.bits() & draws.bits() & draws.bits() & draws.bits();
            let found = best.matching(&words, mask, words[5] & mask);
            assert_eq!(found, plain.matching(&words, mask, words[5] & mask));
            assert!((0..64).all(|k| (found >> k & 1 == 1) == (words[k] & mask == words[5] & mask)));
        }
        assert_eq!(best.weigh([!0, 0], &[u32::MAX; 64]), [64 * u64::from(u32::MAX), 0]);
    }
}
