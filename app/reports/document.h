/* A report as a list of blocks, which is then written as one self-contained HTML page, as Markdown, or for a
 * terminal. All text is plain UTF-8, and stays text in each. */
#ifndef TG_APP_REPORTS_DOCUMENT_H
#define TG_APP_REPORTS_DOCUMENT_H

#include "app/plots/folder.h"

typedef enum {
  TG_BLOCK_TITLE,
  TG_BLOCK_HEADING,
  TG_BLOCK_PARAGRAPH,
  TG_BLOCK_GOOD_NEWS, /* a verdict, set apart */
  TG_BLOCK_BAD_NEWS,
  TG_BLOCK_LINE,   /* a terminal shows it as it is, unwrapped */
  TG_BLOCK_ITEM,   /* neighbours form a list */
  TG_BLOCK_FIGURE, /* the text is its caption */
  TG_BLOCK_HEADER_CELL,
  TG_BLOCK_CELL,
  TG_BLOCK_STRESSED_CELL,
  TG_BLOCK_ROW_END /* neighbouring rows form a table, and the first holds its header cells */
} TgBlockKind;

/* Start from {.folder = folder}. The folder owns the blocks, and takes any failure. A page's first block is
 * its title.
 */
typedef struct {
  TgFolder *folder;
  struct TgBlock *first, *last;
} TgDocument;

void TgAddBlock(TgDocument *document, TgBlockKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define TgAddParagraph(document, ...) TgAddBlock(document, TG_BLOCK_PARAGRAPH, __VA_ARGS__)
#define TgAddCell(document, ...) TgAddBlock(document, TG_BLOCK_CELL, __VA_ARGS__)

/* The stem is that of its files, relative to the folder. */
void TgAddFigure(TgDocument *document, const char *stem, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A whole row of header cells, given as "first|second|third". */
void TgAddHeader(TgDocument *document, const char *titles);

/* Cells, printed with a format for one double, and a dash for NaN: of a number, and of a table's columns,
 * listed as "err_u|err_p". */
void TgAddNumberCell(TgDocument *document, const char *format, double value);
void TgAddNumberCells(TgDocument *document, const char *format, const TgResult *table, size_t row,
                      const char *columns);
void TgEndRow(TgDocument *document);

/* report.html, which holds copies of the figures' SVG files, and so waits for them. */
void TgWriteHtml(const TgDocument *document);

/* README.md, which links to the figures' PNG files. */
void TgWriteMarkdown(const TgDocument *document);

/* Paragraphs are wrapped, tables aligned, and figures left out. */
void TgPrintDocument(const TgDocument *document, FILE *stream);

#endif
