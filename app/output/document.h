/* A report as a list of blocks, which is then written as Markdown or as one self-contained HTML page.
 *
 * All text is plain UTF-8 and stays text in both. A failure to add a block is reported when writing.
 */
#ifndef TG_APP_OUTPUT_DOCUMENT_H
#define TG_APP_OUTPUT_DOCUMENT_H

#include <stdio.h>

#include "thingap.h"

typedef enum {
  TG_BLOCK_TITLE,
  TG_BLOCK_HEADING,
  TG_BLOCK_PARAGRAPH,
  TG_BLOCK_GOOD_NEWS, /* a verdict, set apart */
  TG_BLOCK_BAD_NEWS,
  TG_BLOCK_ITEM,   /* neighbours form a list */
  TG_BLOCK_FIGURE, /* the text is its caption */
  TG_BLOCK_HEADER_CELL,
  TG_BLOCK_CELL,
  TG_BLOCK_STRESSED_CELL,
  TG_BLOCK_ROW_END /* neighbouring rows form a table, and the first holds its header cells */
} TgBlockKind;

typedef struct {
  TgBlockKind kind;
  char *text;
  char *stem; /* of a figure's files, relative to the report */
} TgBlock;

/* Start from {0}. The first block is the title. */
typedef struct {
  TgBlock *blocks;
  size_t count, capacity;
  bool failed;
} TgDocument;

void TgDocumentAdd(TgDocument *document, TgBlockKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void TgDocumentAddFigure(TgDocument *document, const char *stem, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* A whole row of header cells, given as "first|second|third". */
void TgDocumentAddHeader(TgDocument *document, const char *titles);
void TgDocumentEndRow(TgDocument *document);
void TgDocumentFree(TgDocument *document);

/* Whether a block belongs to the same list or table as the one before it. */
bool TgBlockContinues(TgBlockKind before, TgBlockKind kind);

/* folder/README.md, which links to the figures' PNG files. */
TgStatus TgDocumentWriteMarkdown(const TgDocument *document, const char *folder);
/* folder/report.html, which holds copies of the figures' SVG files. */
TgStatus TgDocumentWriteHtml(const TgDocument *document, const char *folder);

/* For a terminal: paragraphs are wrapped, tables aligned, and figures left out. */
TgStatus TgDocumentPrint(const TgDocument *document, FILE *stream);

#endif
