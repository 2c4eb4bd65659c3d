#include "study/paper/printed.h"

#include <math.h>
#include <string.h>

/* clang-format off */
static const char *const kappa[] = {
    "5.00e-01", "5.00e-01", "1.00e+00", "5.00e-01", "5.00e-01",
    "3.00e-01", "5.83e-01", "8.00e-01", "7.00e-01", "9.83e-01",
    "5.30e-01", "7.05e-01", "1.73e+00", "1.96e+00", "2.36e+00",
    "2.72e+00", "3.73e+00", "6.74e+00", "8.87e+00", "1.07e+01",
    "1.83e+01", "3.32e+01", "4.14e+01", "5.43e+01", "7.32e+01",
    "2.00e+02", "3.69e+02", "4.55e+02", "5.28e+02", "7.30e+02",
    "3.41e+03", "6.32e+03", "7.22e+03", "8.00e+03", "1.13e+04",
    "7.77e+04", "1.66e+05", "1.54e+05", "1.68e+05", "2.63e+05",
    "2.69e+06", "5.23e+06", "4.69e+06", "5.31e+06", "7.98e+06",
    "1.26e+08", "2.31e+08", "1.94e+08", "2.31e+08", "3.40e+08",
    "6.51e+09", "1.45e+10", "9.97e+09", "1.18e+10", "2.00e+10",
};

static const char *const big_k[] = {
    "9.95e-01", "2.17e+00", "2.99e+00", "2.49e+00", "3.67e+00",
    "2.33e+00", "4.70e+00", "7.99e+00", "8.41e+00", "1.16e+01",
    "7.42e+00", "1.58e+01", "2.51e+01", "3.14e+01", "4.32e+01",
    "4.29e+01", "8.62e+01", "1.19e+02", "1.62e+02", "2.21e+02",
    "4.58e+02", "8.71e+02", "1.03e+03", "1.34e+03", "1.87e+03",
    "7.21e+03", "1.52e+04", "1.62e+04", "1.85e+04", "2.77e+04",
    "1.87e+05", "3.54e+05", "3.51e+05", "4.06e+05", "5.90e+05",
    "6.57e+06", "1.25e+07", "1.08e+07", "1.28e+07", "1.92e+07",
    "2.74e+08", "6.17e+08", "4.64e+08", "5.31e+08", "8.87e+08",
    "1.75e+10", "3.28e+10", "2.52e+10", "3.12e+10", "4.70e+10",
    "1.32e+12", "2.40e+12", "1.69e+12", "2.22e+12", "3.34e+12",
};

static const char *const k_tilde[] = {
    "1.23e+02", "2.08e+02", "4.84e+02", "3.65e+02", "4.50e+02",
    "7.81e+02", "1.50e+03", "3.35e+03", "2.79e+03", "3.65e+03",
    "3.55e+03", "7.74e+03", "1.56e+04", "1.47e+04", "2.00e+04",
    "1.73e+04", "3.88e+04", "6.63e+04", "7.22e+04", "1.00e+05",
    "1.85e+05", "3.76e+05", "4.38e+05", "5.37e+05", "7.68e+05",
    "3.97e+06", "8.59e+06", "8.12e+06", "9.04e+06", "1.40e+07",
    "1.45e+08", "2.66e+08", "2.46e+08", "2.81e+08", "4.08e+08",
    "6.62e+09", "1.26e+10", "1.00e+10", "1.19e+10", "1.81e+10",
    "3.50e+11", "8.00e+11", "5.50e+11", "6.36e+11", "1.09e+12",
    "2.81e+13", "5.24e+13", "3.81e+13", "4.76e+13", "7.22e+13",
    "2.59e+15", "4.70e+15", "3.12e+15", "4.18e+15", "6.31e+15",
};

static const char *const rho_theta[] = {
    "0.197", "1.34e+00",
    "0.210", "1.01e-01",
    "0.252", "1.67e-02",
    "0.288", "3.58e-03",
    "0.313", "7.73e-04",
    "0.319", "1.03e-04",
    "0.305", "5.96e-06",
    "0.286", "2.15e-07",
    "0.266", "5.10e-09",
    "0.248", "9.15e-11",
    "0.232", "1.43e-12",
    "0.218", "1.69e-14",
    "0.204", "1.58e-16",
    "0.193", "1.42e-18",
    "0.183", "1.04e-20",
    "0.173", "5.98e-23",
    "0.164", "3.46e-25",
    "0.157", "1.75e-27",
    "0.149", "6.86e-30",
    "0.143", "2.72e-32",
    "0.137", "1.02e-34",
    "0.131", "2.94e-37",
    "0.126", "8.36e-40",
    "0.122", "2.41e-42",
    "0.117", "5.40e-45",
    "0.113", "1.15e-47",
};

/* clang-format on */

const TgPrintedTable tg_printed_tables[TG_PRINTED_TABLES] = {
    {"κ",
     "k,κ₀ before,κ₁ before,κ₂,κ₀ after,κ₁ after",
     11,
     5,
     {"kappa0_before", "kappa1_before", "kappa2", "kappa0_after", "kappa1_after"},
     kappa},
    {"K",
     "k,K₀ before,K₁ before,K₂,K₀ after,K₁ after",
     11,
     5,
     {"K0_before", "K1_before", "K2", "K0_after", "K1_after"},
     big_k},
    {"K̃",
     "k,K̃₀ before,K̃₁ before,K̃₂,K̃₀ after,K̃₁ after",
     11,
     5,
     {"Ktilde0_before", "Ktilde1_before", "Ktilde2", "Ktilde0_after", "Ktilde1_after"},
     k_tilde},
    {"ρₖ and θₖ", "k,ρₖ,θₖ", 26, 2, {"rho", "theta"}, rho_theta},
};

const TgPaperGap tg_paper_gaps[TG_PAPER_GAPS] = {
    {
        .a = 0.2,
        .name = "1/5",
        .folder = "a0.2",
        .across = 96,
        .contour_orders = {0, 4, 10, 20},
        .contour_order_count = 4,
        .windows_are_stated = true,
        .min_ratio_root = {"11.1", "7.0", "5.0", "2.8", "2.3"},
        .theta_factor = {"12.5", "0.94", "0.16", "0.00096", "1.3e-11"},
        .text = {"2.236", "24.60", "0.3559", "3.32", "1.608e4", "1.617e4"},
    },
    {
        .a = 0.01,
        .name = "1/100",
        .folder = "a0.01",
        .across = 64,
        .contour_orders = {10},
        .contour_order_count = 1,
        .has_throat = true,
        .windows_are_stated = false,
        .min_ratio_root = {"34.0", "8.6", "5.5", "3.0", NULL},
        .theta_factor = {"257", "19.3", "3.2", "0.020", "2.7e-10"},
        .text = {NULL, NULL, NULL, "61.4", NULL, NULL},
    },
};

const TgSpeeds tg_paper_speeds = {-0.5, 1};
const int tg_paper_orders[TG_PAPER_ORDERS] = {0, 2, 4, 10, 20};
const int tg_paper_window_starts[TG_PAPER_ORDERS] = {0, 0, 0, 5, 8};

int TgPrintedDigits(const char *printed)
{
  int digits = 0;
  for (printed += strspn(printed, "0."); *printed && *printed != 'e'; printed++) digits += *printed != '.';
  return digits;
}

double TgPaperEps(int index)
{
  return 0.04 * pow(0.3 / 0.04, index / (TG_PAPER_EPS - 1.0));
}

/* The paper's M for a = 1/100 is printed at three eps, and is 0.65 to 0.75 of the rule's. */
static double NarrowGapAlong(double eps)
{
  static const double printed[][2] = {{0.04, 10368}, {0.099, 4800}, {0.3, 1600}};
  const double *low = printed[eps > printed[1][0]], *high = printed[1 + (eps > printed[1][0])];
  const double share = log(eps / low[0]) / log(high[0] / low[0]);
  return pow(low[0] * low[1], 1 - share) * pow(high[0] * high[1], share) / eps;
}

int TgPaperAlong(const TgPaperGap *gap, double eps)
{
  const double I1 = 1 / sqrt(gap->a);
  const double blocks = gap == &tg_paper_gaps[0] ? ceil(I1 / eps) : round(NarrowGapAlong(eps) / gap->across);
  return gap->across * (int)fmax(blocks, 1);
}
