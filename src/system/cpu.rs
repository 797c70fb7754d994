//! The back ends: the instruction sets that have kernels, of which one is chosen at run time.

use std::fmt;

/// Runs the kernel named for this back end, or else the last expression.
macro_rules! dispatch {
    ($backend:expr, $($arch:literal [$($set:ident),+] => $kernel:expr,)+ else $otherwise:expr) => {
        match $backend.instruction_set() {
            $(
                #[cfg(target_arch = $arch)]
                // SAFETY: a `Backend` of this kind exists only on a CPU with the kernel's features.
                $($crate::system::cpu::InstructionSet::$set)|+ => unsafe { $kernel },
            )+
            _ => $otherwise,
        }
    };
}
pub(crate) use dispatch;

/// An instruction set that this CPU has. Holding one is the proof, since only `available` makes them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Backend(InstructionSet);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[allow(dead_code, reason = "each architecture makes only its own")]
pub enum InstructionSet {
    Portable,
    Avx2,
    Avx512,
    Neon,
}

impl Backend {
    pub const NAMES: [&str; 4] = ["portable", "avx2", "avx512", "neon"];

    /// The back ends that run here, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            Some(InstructionSet::Portable),
            #[cfg(target_arch = "x86_64")]
            has_avx2().then_some(InstructionSet::Avx2),
            #[cfg(target_arch = "x86_64")]
            has_avx512().then_some(InstructionSet::Avx512),
            #[cfg(target_arch = "aarch64")]
            has_neon().then_some(InstructionSet::Neon),
        ]
        .into_iter()
        .flatten()
        .map(Self)
    }

    pub fn best() -> Self {
        Self::available().last().expect("the portable back end runs everywhere")
    }

    #[inline(always)]
    pub fn instruction_set(self) -> InstructionSet {
        self.0
    }

    /// Runs `work` compiled for AVX2, if this back end has it. Only what is inlined into it benefits.
    #[inline(always)]
    pub fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        dispatch!(self, "x86_64" [Avx2, Avx512] => compiled_for_avx2(work), else work())
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.0 {
            InstructionSet::Portable => "portable",
            InstructionSet::Avx2 => "avx2",
            InstructionSet::Avx512 => "avx512",
            InstructionSet::Neon => "neon",
        })
    }
}

#[cfg(target_arch = "x86_64")]
fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("pclmulqdq")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[cfg(target_arch = "x86_64")]
fn has_avx512() -> bool {
    has_avx2()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("gfni")
        && is_x86_feature_detected!("vpclmulqdq")
}

#[cfg(target_arch = "aarch64")]
fn has_neon() -> bool {
    // Rust's `aes` includes PMULL.
    std::arch::is_aarch64_feature_detected!("aes")
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn compiled_for_avx2<T>(work: impl FnOnce() -> T) -> T {
    work()
}
