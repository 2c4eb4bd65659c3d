#include "app/output/document.h"

#include "base/status.h"

#include <string.h>

enum { WIDTH = 110, MOST_COLUMNS = 16 };

/* In characters of UTF-8. */
static int Width(const char *text, size_t bytes)
{
  int width = 0;
  for (size_t i = 0; i < bytes; i++) width += ((unsigned char)text[i] & 0xc0) != 0x80;
  return width;
}

static void PrintWrapped(FILE *stream, const char *text)
{
  for (int column = 0; *(text += strspn(text, " "));) {
    const size_t length = strcspn(text, " ");
    const int width = Width(text, length);
    const bool breaks = column + 1 + width > WIDTH;
    (void)fprintf(stream, "%s%.*s", !column ? "" : breaks ? "\n" : " ", (int)length, text);
    column = (!column || breaks ? 0 : column + 1) + width;
    text += length;
  }
  (void)fputc('\n', stream);
}

/* The first column stands on the left, and the others on the right. */
static void PrintTable(FILE *stream, const TgBlock *first, const TgBlock *end)
{
  int widths[MOST_COLUMNS] = {0};
  for (int printing = 0; printing < 2; printing++) {
    int column = 0;
    for (const TgBlock *block = first; block < end; block++) {
      if (block->kind == TG_BLOCK_ROW_END) {
        if (printing) (void)fputc('\n', stream);
        column = 0;
      } else if (column < MOST_COLUMNS) {
        const int width = Width(block->text, strlen(block->text)), room = widths[column] - width;
        if (room < 0) widths[column] = width;
        if (printing)
          (void)fprintf(stream, "  %*s%s%*s", column ? room : 0, "", block->text, column ? 0 : room, "");
        column++;
      }
    }
  }
}

TgStatus TgDocumentPrint(const TgDocument *document, FILE *stream)
{
  if (document->failed) return TgOutOfMemory();
  const TgBlock *const last = document->blocks + document->count;
  for (const TgBlock *block = document->blocks, *end; block < last; block = end) {
    end = block + 1;
    if (block->kind == TG_BLOCK_HEADER_CELL) {
      while (end < last && TgBlockContinues(end[-1].kind, end->kind)) end++;
      PrintTable(stream, block, end);
      (void)fputc('\n', stream);
    } else if (block->kind != TG_BLOCK_FIGURE) PrintWrapped(stream, block->text);
  }
  return TG_OK;
}
