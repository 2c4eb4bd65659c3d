/* FLINT 3 contains Arb; before it, Arb is a library with its own header paths. */
#ifndef TG_GEOMETRY_FORMULA_FLINT_COMPAT_H
#define TG_GEOMETRY_FORMULA_FLINT_COMPAT_H

#include <stdlib.h> /* FLINT 2 includes it, and FLINT 3 does not */

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/fmpz_vec.h>

#if __FLINT_VERSION >= 3
#include <flint/acb.h>
#include <flint/acb_calc.h>
#include <flint/acb_poly.h>
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_poly.h>
#else
#include <acb.h>
#include <acb_calc.h>
#include <acb_poly.h>
#include <arb.h>
#include <arb_hypgeom.h>
#include <arb_poly.h>
#endif

/* GCC takes a mag_t that is passed to FLINT's inline functions for its first member, and warns of its size.
 */
#if !defined(__clang__) && __GNUC__ >= 11
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#pragma GCC diagnostic ignored "-Wstringop-overread"
#endif

/* TG_LOCAL(arb, x) declares arb_t x, initialises it, and has it cleared when its block is left. */
#define TG_LOCAL(type, name)                                                                                 \
  type##_t name __attribute__((cleanup(TgClearLocal_##type)));                                               \
  type##_init(name)

#define TG_DEFINE_CLEARING(type)                                                                             \
  static inline void TgClearLocal_##type(type##_t *variable)                                                 \
  {                                                                                                          \
    type##_clear(*variable);                                                                                 \
  }
TG_DEFINE_CLEARING(acb)
TG_DEFINE_CLEARING(arb)
TG_DEFINE_CLEARING(arb_poly)
TG_DEFINE_CLEARING(arf)
TG_DEFINE_CLEARING(fmpq)
TG_DEFINE_CLEARING(fmpz)
TG_DEFINE_CLEARING(mag)

#endif
