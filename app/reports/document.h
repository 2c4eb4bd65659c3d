/* A report as a list of blocks, which is then written as one self-contained HTML page, as Markdown, or for a
 * terminal. All text is plain UTF-8, and stays text in each. */
#ifndef TG_APP_REPORTS_DOCUMENT_H
#define TG_APP_REPORTS_DOCUMENT_H

#include "app/plots/captions.h"

typedef enum {
  TG_BLOCK_TITLE,
  TG_BLOCK_HEADING,
  TG_BLOCK_PARAGRAPH,
  TG_BLOCK_GOOD_NEWS, /* a verdict, set apart */
  TG_BLOCK_BAD_NEWS,
  TG_BLOCK_LINE, /* a terminal shows it as it is, unwrapped */
  TG_BLOCK_ITEM,
  TG_BLOCKS
} TgBlockKind;

/* A brief document keeps to the answers, and to what limits trust in them. */
typedef enum { TG_PAGE, TG_VERBOSE, TG_BRIEF } TgLength;

/* Start from {folder, length}. The folder owns the blocks, and takes any failure. A page's first block is its
 * title. */
typedef struct {
  TgFolder *folder;
  TgLength length;
  struct TgBlock *first, *last;
} TgDocument;

void TgAddBlock(TgDocument *document, TgBlockKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define TgAddParagraph(document, ...) TgAddBlock(document, TG_BLOCK_PARAGRAPH, __VA_ARGS__)
#define TgAddLine(document, ...) TgAddBlock(document, TG_BLOCK_LINE, __VA_ARGS__)

/* With its caption. The stem is that of its files in the folder; one that was not drawn is left out. */
void TgAddFigure(TgDocument *document, const char *stem, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* ---- Tables. A title makes its column when it is first used. One with no value is left out. ---- */

/* Starts a row, and a table unless the last block is one. `rest` is NULL, or the file that has all rows: a
 * table that is long enough for the document then ends by naming that, and this returns false. */
bool TgStartRow(TgDocument *document, const char *rest);

void TgAddCell(TgDocument *document, const char *title, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* With a format for one double, and a dash for NaN; and the same for columns that are listed as
 * "err_u,err_p".
 */
void TgAddNumber(TgDocument *document, const char *title, const char *format, double value);
void TgAddNumbers(TgDocument *document, const char *format, const TgResult *table, size_t row,
                  const char *columns);

void TgStressCell(TgDocument *document, const char *title, bool is_stressed);

/* ---- Writing ---- */

/* report.html, which holds copies of the figures' SVG files, and so waits for them. */
void TgWriteHtml(const TgDocument *document);

/* README.md, which links to the figures' PNG files. */
void TgWriteMarkdown(const TgDocument *document);

/* Paragraphs are wrapped, tables aligned, and figures left out. */
void TgPrintDocument(const TgDocument *document, FILE *stream);

#endif
