#include "app/reports/document.h"

#include "text/number.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct TgBlock {
  TgBlockKind kind;
  struct TgBlock *next;
  const char *stem; /* of a figure */
  char text[];
} Block;

/* What stands before and after each kind of block, in HTML and in Markdown. */
static const struct {
  const char *html[2], *markdown[2];
} markup[] = {
    [TG_BLOCK_TITLE] = {{"<h1>", "</h1>\n"}, {"# ", "\n"}},
    [TG_BLOCK_HEADING] = {{"<h2>", "</h2>\n"}, {"## ", "\n"}},
    [TG_BLOCK_PARAGRAPH] = {{"<p>", "</p>\n"}, {"", "\n"}},
    [TG_BLOCK_GOOD_NEWS] = {{"<p class=\"good\">", "</p>\n"}, {"> **", "**\n"}},
    [TG_BLOCK_BAD_NEWS] = {{"<p class=\"bad\">", "</p>\n"}, {"> **", "**\n"}},
    [TG_BLOCK_LINE] = {{"<p>", "</p>\n"}, {"", "\n"}},
    [TG_BLOCK_ITEM] = {{"<li>", "</li>\n"}, {"- ", "\n"}},
    [TG_BLOCK_FIGURE] = {{"<figcaption>", "</figcaption></figure>\n"}, {"", "\n"}},
    [TG_BLOCK_HEADER_CELL] = {{"<th>", "</th>"}, {"| ", " "}},
    [TG_BLOCK_CELL] = {{"<td>", "</td>"}, {"| ", " "}},
    [TG_BLOCK_STRESSED_CELL] = {{"<td class=\"stressed\">", "</td>"}, {"| **", "** "}},
    [TG_BLOCK_ROW_END] = {{"", "</tr>\n"}, {"|", "\n"}},
};

/* ---- Building ---- */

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

__attribute__((format(printf, 4, 0))) static void
Append(TgDocument *document, TgBlockKind kind, const char *stem, const char *format, va_list arguments)
{
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  const bool printed = stream && TgPrintPlain(stream, format, arguments) >= 0;
  if (stream && !fclose(stream) && printed) {
    Block *block = TgFolderAllocate(document->folder, 1, sizeof *block + size + strlen(stem) + 2);
    block->kind = kind;
    block->stem = memcpy(block->text + size + 1, stem, strlen(stem) + 1);
    MakePlain(memcpy(block->text, text, size + 1), size);
    *(document->last ? &document->last->next : &document->first) = block;
    document->last = block;
  } else TgFolderAccept(document->folder, TgOutOfMemory());
  free(text);
}

void TgAddBlock(TgDocument *document, TgBlockKind kind, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  Append(document, kind, "", format, arguments);
  va_end(arguments);
}

void TgAddFigure(TgDocument *document, const char *stem, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  Append(document, TG_BLOCK_FIGURE, stem, format, arguments);
  va_end(arguments);
}

void TgAddHeader(TgDocument *document, const char *titles)
{
  do {
    const int length = (int)strcspn(titles, "|");
    TgAddBlock(document, TG_BLOCK_HEADER_CELL, "%.*s", length, titles);
    titles += length;
  } while (*titles++);
  TgEndRow(document);
}

void TgEndRow(TgDocument *document)
{
  TgAddBlock(document, TG_BLOCK_ROW_END, "%s", "");
}

void TgAddNumberCell(TgDocument *document, const char *format, double value)
{
  TgAddCell(document, isnan(value) ? "-" : format, value);
}

void TgAddNumberCells(TgDocument *document, const char *format, const TgResult *table, size_t row,
                      const char *columns)
{
  do {
    const int length = (int)strcspn(columns, "|");
    TgAddNumberCell(document, format, TgCell(table, TgPhraseOf("%.*s", length, columns).text, row));
    columns += length;
  } while (*columns++);
}

/* Whether the next block belongs to the same list or table. */
static bool IsContinued(const Block *block)
{
  const TgBlockKind next = block->next ? block->next->kind : TG_BLOCK_PARAGRAPH;
  if (next == TG_BLOCK_ITEM || next == TG_BLOCK_HEADER_CELL) return block->kind == next;
  return next == TG_BLOCK_CELL || next == TG_BLOCK_STRESSED_CELL || next == TG_BLOCK_ROW_END;
}

/* ---- HTML ---- */

static const char style[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#1b1b1b;background:#fff;max-width:68rem;margin:2rem auto;"
    "padding:0 1rem}\n"
    "h1{font-size:1.7rem;line-height:1.25}\n"
    "h2{font-size:1.25rem;margin-top:2.4rem;padding-bottom:.2rem;border-bottom:1px solid #ccc}\n"
    "h1,p,li,figcaption{overflow-wrap:anywhere}\n"
    "p,li,figcaption{max-width:54rem}\n"
    "li{margin:.3rem 0}\n"
    ".good,.bad{padding:.7rem 1rem;font-weight:600;border-left:6px solid #0072b2;background:#e9f3fa}\n"
    ".bad{border-color:#d55e00;background:#fdebdc}\n"
    "figure{margin:1.5rem 0;break-inside:avoid}\n"
    "img{width:100%;max-height:44rem;object-fit:contain}\n"
    "figcaption{font-size:.92rem;color:#444}\n"
    ".table{overflow-x:auto;margin:1rem 0}\n"
    "table{border-collapse:collapse;font-size:.88rem;font-variant-numeric:tabular-nums;border:solid #555;"
    "border-width:2px 0}\n"
    "th,td{padding:.2rem .65rem;text-align:right}\n"
    "th:first-child,td:first-child{text-align:left}\n"
    "th{border-bottom:1px solid #555;vertical-align:bottom}\n"
    "td{white-space:nowrap}\n"
    "tr:nth-child(odd) td{background:#f5f5f5}\n"
    "tr td.stressed:nth-child(n){background:#fdebdc;font-weight:600}\n";

static void AppendHtml(TgFile *page, const char *text)
{
  for (; *text; text++) {
    if (strchr("&<>\"'", *text)) TgFilePrint(page, "&#%d;", *text);
    else TgFileWrite(page, text, 1);
  }
}

static void AppendBase64(TgFile *page, const unsigned char *bytes, size_t size)
{
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (size_t i = 0; i < size; i += 3) {
    uint32_t bits = 0;
    char group[] = "====";
    for (size_t j = 0; j < 3; j++) bits = bits << 8 | (i + j < size ? bytes[i + j] : 0U);
    for (size_t j = 0; j < 4 && i + j <= size; j++) group[j] = digits[bits >> (18 - 6 * j) & 63];
    TgFileWrite(page, group, 4);
  }
}

/* As an image, each SVG keeps its own ids. */
static TgStatus AppendPicture(TgFile *page, const char *folder, const char *stem)
{
  char *picture = NULL;
  size_t size = 0;
  const TgStatus status =
      TgFileRead(TgPathJoin(folder, TgPhraseOf("%s.svg", stem).text).text, (size_t)1 << 30, &picture, &size);
  if (status) return status;
  TgFilePrint(page, "<figure><img alt=\"");
  AppendHtml(page, stem);
  TgFilePrint(page, "\" src=\"data:image/svg+xml;base64,");
  AppendBase64(page, (const unsigned char *)picture, size);
  TgFilePrint(page, "\">\n");
  free(picture);
  return TG_OK;
}

/* The tags of lists, tables and rows that follow a block. */
static void AppendJoint(TgFile *page, const Block *block)
{
  if (IsContinued(block)) {
    if (block->kind == TG_BLOCK_ROW_END) TgFilePrint(page, "<tr>");
    return;
  }
  if (block->kind == TG_BLOCK_ITEM) TgFilePrint(page, "</ul>\n");
  if (block->kind == TG_BLOCK_ROW_END) TgFilePrint(page, "</table></div>\n");
  if (block->next && block->next->kind == TG_BLOCK_ITEM) TgFilePrint(page, "<ul>\n");
  if (block->next && block->next->kind == TG_BLOCK_HEADER_CELL)
    TgFilePrint(page, "<div class=\"table\"><table>\n<tr>");
}

void TgWriteHtml(const TgDocument *document)
{
  TgFolder *folder = document->folder;
  TgFile *page = NULL;
  if (!TgFolderAccept(folder, TgDrawingFinish(folder->drawing, folder->status)) ||
      !TgFolderAccept(folder, TgFileCreate(folder->path.text, "report.html", &page)))
    return;
  TgFilePrint(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                    "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n<title>");
  AppendHtml(page, document->first->text);
  TgFilePrint(page, "</title>\n<style>\n%s</style>\n</head>\n<body>\n", style);
  for (const Block *block = document->first; block && !folder->status; block = block->next) {
    if (block->kind == TG_BLOCK_FIGURE)
      TgFolderAccept(folder, AppendPicture(page, folder->path.text, block->stem));
    TgFilePrint(page, "%s", markup[block->kind].html[0]);
    AppendHtml(page, block->text);
    TgFilePrint(page, "%s", markup[block->kind].html[1]);
    AppendJoint(page, block);
  }
  TgFilePrint(page, "</body>\n</html>\n");
  TgFolderAccept(folder, TgFileFinish(page, folder->status));
}

/* ---- Markdown ---- */

/* An underscore inside a word, as in err_u, is no markup and is left readable. */
static void AppendMarkdown(TgFile *page, const char *text)
{
  for (const char *start = text; *text; text++) {
    const bool in_word = text > start && isalnum((unsigned char)text[-1]) && isalnum((unsigned char)text[1]);
    if (strchr("\\`*[]<>|&~$#", *text) || (*text == '_' && !in_word)) TgFilePrint(page, "\\");
    TgFileWrite(page, text, 1);
  }
}

void TgWriteMarkdown(const TgDocument *document)
{
  TgFolder *folder = document->folder;
  TgFile *page = NULL;
  if (folder->status || !TgFolderAccept(folder, TgFileCreate(folder->path.text, "README.md", &page))) return;
  int header_cells = 0;
  for (const Block *block = document->first; block; block = block->next) {
    if (block->kind == TG_BLOCK_FIGURE) TgFilePrint(page, "![%s](%s.png)\n\n", block->stem, block->stem);
    TgFilePrint(page, "%s", markup[block->kind].markdown[0]);
    AppendMarkdown(page, block->text);
    TgFilePrint(page, "%s", markup[block->kind].markdown[1]);
    header_cells += block->kind == TG_BLOCK_HEADER_CELL;
    if (block->kind == TG_BLOCK_ROW_END && header_cells) {
      TgFilePrint(page, "| --- |");
      while (--header_cells) TgFilePrint(page, " ---: |");
      TgFilePrint(page, "\n");
    }
    if (block->next && !IsContinued(block)) TgFilePrint(page, "\n");
  }
  TgFolderAccept(folder, TgFileFinish(page, TG_OK));
}

/* ---- The terminal ---- */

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
static void PrintTable(FILE *stream, const Block *first, const Block *end)
{
  int widths[MOST_COLUMNS] = {0};
  for (int printing = 0; printing < 2; printing++) {
    int column = 0;
    for (const Block *block = first; block != end; block = block->next) {
      if (block->kind == TG_BLOCK_ROW_END) {
        if (printing) (void)fputc('\n', stream);
        column = 0;
      } else if (column < MOST_COLUMNS) {
        const int width = Width(block->text, strlen(block->text)), room = widths[column] - width;
        if (room < 0) widths[column] = width;
        if (printing && (*block->text || block->next->kind != TG_BLOCK_ROW_END))
          (void)fprintf(stream, "  %*s%s%*s", column ? room : 0, "", block->text, column ? 0 : room, "");
        column++;
      }
    }
  }
}

void TgPrintDocument(const TgDocument *document, FILE *stream)
{
  for (const Block *block = document->first; block && !document->folder->status; block = block->next)
    if (block->kind == TG_BLOCK_HEADER_CELL) {
      const Block *first = block;
      while (IsContinued(block)) block = block->next;
      PrintTable(stream, first, block->next);
      (void)fputc('\n', stream);
    } else if (block->kind == TG_BLOCK_LINE) (void)fprintf(stream, "%s\n", block->text);
    else if (block->kind != TG_BLOCK_FIGURE) PrintWrapped(stream, block->text);
}
