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
#include <flint/acb_dft.h>
#include <flint/acb_poly.h>
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_poly.h>
#else
#include <acb.h>
#include <acb_calc.h>
#include <acb_dft.h>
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

#endif
