//! Compiling plain Rust once for each instruction set, so that its loops get the wide vectors.
//!
//! Each use of these macros defines its own functions. A profile then shows `caller::avx2`, and not
//! one name for every hot loop.

/// `vectorized!(kernel, || work)` runs `work`, compiled for the kernel's instruction set. That
/// reaches only what is inlined, so mark what it calls `#[inline(always)]`.
macro_rules! vectorized {
    ($kernel:expr, || $work:expr $(,)?) => {
        $crate::kernel::compiled_for!(
            $kernel,
            $work,
            sse4(Sse4, "sse4.1,popcnt"),
            avx2(Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt"),
            avx512(
                Avx512,
                "avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi1,bmi2,lzcnt,popcnt"
            )
        )
    };
}

/// As [`vectorized`], for a large loop that is mostly scalar, such as a parser. Of the instruction
/// sets only AVX2 and its bit instructions help such a loop, and each copy slows the build.
macro_rules! with_bit_instructions {
    ($kernel:expr, || $work:expr $(,)?) => {
        $crate::kernel::compiled_for!(
            $kernel,
            $work,
            avx2(Avx2 | Avx512, "avx2,bmi1,bmi2,lzcnt,popcnt")
        )
    };
}

/// Each copy has a name, the kernels that run it, and features that all of those have.
macro_rules! compiled_for {
    ($kernel:expr, $work:expr, $($name:ident($($isa:ident)|+, $features:literal)),*) => {{
        #[allow(unsafe_code)]
        #[inline(always)]
        fn dispatch<R>(kernel: $crate::kernel::Kernel, work: impl FnOnce() -> R) -> R {
            match kernel.isa() {
                $(
                    // SAFETY: the kernel exists, so the CPU has the features.
                    #[cfg(target_arch = "x86_64")]
                    $($crate::kernel::Isa::$isa)|+ => unsafe { $name(work) },
                )*
                _ => baseline(work),
            }
        }
        $(
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = $features)]
            fn $name<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
        )*
        /// On 64-bit ARM the baseline has NEON.
        #[inline(never)]
        fn baseline<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        dispatch($kernel, #[inline(always)] || $work)
    }};
}

pub(crate) use {compiled_for, vectorized, with_bit_instructions};
