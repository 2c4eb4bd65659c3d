#include "app/output/document.h"

#include "text/number.h"

#include <stdlib.h>
#include <string.h>

static bool MakeRoom(TgDocument *document)
{
  if (document->count < document->capacity) return true;
  const size_t capacity = 2 * document->capacity + 64;
  TgBlock *blocks = realloc(document->blocks, capacity * sizeof *blocks);
  if (!blocks) return false;
  document->blocks = blocks;
  document->capacity = capacity;
  return true;
}

/* Control characters become blanks. A character that was cut short, as by %.60s, is left out. */
static void MakePlain(char *text, size_t size)
{
  char *end = text;
  for (size_t i = 0; i < size;) {
    const unsigned char lead = (unsigned char)text[i];
    const size_t needed = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    size_t length = 1;
    while (length < needed && (text[i + length] & 0xc0) == 0x80) length++;
    if (lead < ' ') text[i] = ' ';
    for (size_t j = 0; j < needed && length == needed; j++) *end++ = text[i + j];
    i += length;
  }
  *end = '\0';
}

static void AddBlock(TgDocument *document, TgBlockKind kind, const char *stem, const char *format,
                     va_list arguments)
{
  TgBlock block = {kind, NULL, strdup(stem)};
  size_t size = 0;
  FILE *stream = open_memstream(&block.text, &size);
  const bool printed = stream && TgPrintPlain(stream, format, arguments) >= 0;
  if (stream && !fclose(stream) && printed && block.stem && MakeRoom(document)) {
    MakePlain(block.text, size);
    document->blocks[document->count++] = block;
    return;
  }
  free(block.text);
  free(block.stem);
  document->failed = true;
}

void TgDocumentAdd(TgDocument *document, TgBlockKind kind, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  AddBlock(document, kind, "", format, arguments);
  va_end(arguments);
}

void TgDocumentAddFigure(TgDocument *document, const char *stem, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  AddBlock(document, TG_BLOCK_FIGURE, stem, format, arguments);
  va_end(arguments);
}

void TgDocumentAddHeader(TgDocument *document, const char *titles)
{
  do {
    const int length = (int)strcspn(titles, "|");
    TgDocumentAdd(document, TG_BLOCK_HEADER_CELL, "%.*s", length, titles);
    titles += length;
  } while (*titles++);
  TgDocumentEndRow(document);
}

void TgDocumentEndRow(TgDocument *document)
{
  TgDocumentAdd(document, TG_BLOCK_ROW_END, "%s", "");
}

void TgDocumentFree(TgDocument *document)
{
  for (size_t i = 0; i < document->count; i++) {
    free(document->blocks[i].text);
    free(document->blocks[i].stem);
  }
  free(document->blocks);
  *document = (TgDocument){0};
}

bool TgBlockContinues(TgBlockKind before, TgBlockKind kind)
{
  if (kind == TG_BLOCK_ITEM || kind == TG_BLOCK_HEADER_CELL) return before == kind;
  return kind == TG_BLOCK_CELL || kind == TG_BLOCK_STRESSED_CELL || kind == TG_BLOCK_ROW_END;
}
