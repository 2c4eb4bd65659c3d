/* The paper's cases, and the numbers that it prints. These are only ever compared with, and are kept as text,
 * since the digits shown set the tolerance. */
#ifndef TG_STUDY_PAPER_PRINTED_H
#define TG_STUDY_PAPER_PRINTED_H

#include "thingap.h"

/* Where the paper draws its contours, and the point at which it follows the series. */
#define TG_PAPER_CONTOUR_EPS 0.099
#define TG_PAPER_POINT_X 0.375
#define TG_PAPER_POINT_S 0.75

enum { TG_PRINTED_TABLES = 4 };
enum { TG_PAPER_GAPS = 2, TG_PAPER_ORDERS = 5, TG_PAPER_EPS = 21, TG_PAPER_WINDOW = 10 };

/* A table of universal constants, with a row for each k from 0. */
typedef struct {
  const char *title, *header;
  int rows, columns;
  const char *names[5];      /* of its columns in constants.csv */
  const char *const *values; /* [row][column] */
} TgPrintedTable;

/* Numbers in the paper's text and captions. The last two are the range of bound/err_u at order 4. */
enum {
  TG_TEXT_I1,
  TG_TEXT_I3,
  TG_TEXT_R,
  TG_TEXT_ROOT_I3_I1,
  TG_TEXT_RATIO_LOW,
  TG_TEXT_RATIO_HIGH,
  TG_TEXT_NUMBERS
};

/* A number that the paper does not print is NULL. */
typedef struct {
  double a;
  const char *name, *folder;
  int across;
  int contour_orders[4], contour_order_count;
  bool has_throat;         /* too narrow to see in a picture of the whole gap */
  bool windows_are_stated; /* whether the paper says which eps it fitted */
  const char *min_ratio_root[TG_PAPER_ORDERS], *theta_factor[TG_PAPER_ORDERS], *text[TG_TEXT_NUMBERS];
} TgPaperGap;

extern const TgPrintedTable tg_printed_tables[TG_PRINTED_TABLES];
extern const TgPaperGap tg_paper_gaps[TG_PAPER_GAPS];
extern const TgSpeeds tg_paper_speeds;
extern const int tg_paper_orders[TG_PAPER_ORDERS];
/* For each order, the index of the first of the TG_PAPER_WINDOW eps that the paper fitted for a = 1/5. */
extern const int tg_paper_window_starts[TG_PAPER_ORDERS];

/* The significant digits that a printed number shows. */
int TgPrintedDigits(const char *printed);

double TgPaperEps(int index);

/* The paper's M: the node intervals along its mesh. */
int TgPaperAlong(const TgPaperGap *gap, double eps);

#endif
