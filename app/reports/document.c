#include "app/reports/document.h"

#include "text/number.h"

#include <ctype.h>

/* The parts of a document that are no plain text. */
enum { FIGURE = TG_BLOCKS, TABLE, ROW, HEADER_CELL, CELL, STRESSED_CELL, PARTS };

typedef struct TgBlock {
  int kind;
  const char *text;
  TgPhrase stem;   /* of a figure */
  TgResult *cells; /* of a table: texts by title, with flags by title in the part "stressed" */
  struct TgBlock *next;
} Block;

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

__attribute__((format(printf, 2, 0))) static const char *Format(TgFolder *folder, const char *format,
                                                                va_list arguments)
{
  va_list again;
  va_copy(again, arguments);
  const TgLocaleSwitch locales = TgEnterPlainLocale();
  const size_t size = (size_t)fmax(0, vsnprintf(NULL, 0, format, again));
  char *text = TgFolderAllocate(folder, size + 1, 1);
  (void)vsnprintf(text, size + 1, format, arguments);
  TgLeavePlainLocale(locales);
  va_end(again);
  MakePlain(text, size);
  return text;
}

static Block *Append(TgDocument *document, int kind, const char *text)
{
  Block *block = TgFolderAllocate(document->folder, 1, sizeof *block);
  *block = (Block){.kind = kind, .text = text};
  *(document->last ? &document->last->next : &document->first) = block;
  return document->last = block;
}

void TgAddBlock(TgDocument *document, TgBlockKind kind, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  Append(document, (int)kind, Format(document->folder, format, arguments));
  va_end(arguments);
}

void TgAddFigure(TgDocument *document, const char *stem, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  Append(document, FIGURE, Format(document->folder, format, arguments))->stem = TgPhraseOf("%s", stem);
  va_end(arguments);
}

bool TgStartRow(TgDocument *document, const char *rest)
{
  static const size_t most_rows[] = {[TG_PAGE] = 500, [TG_VERBOSE] = 30, [TG_BRIEF] = 10};
  if (!document->last || document->last->kind != TABLE)
    TgFolderKeep(document->folder, Append(document, TABLE, "")->cells = TgResultCreate());
  TgResult *cells = document->last->cells;
  if (rest && TgRowCount(cells) == most_rows[document->length]) {
    TgAddParagraph(document, "These are the first %zu; %s has the rest.", TgRowCount(cells), rest);
    return false;
  }
  TgAddRow(cells);
  TgAddRow(TgMakePart(cells, "stressed"));
  return true;
}

void TgAddCell(TgDocument *document, const char *title, const char *format, ...)
{
  TgPhrase column = TgPhraseOf("%s", title);
  MakePlain(column.text, strlen(column.text));
  /* A user's parameter may have the title of one of our columns. */
  if (*TgCellText(document->last->cells, column.text, TgRowCount(document->last->cells) - 1))
    column = TgPhraseOf("%s, found", column.text);
  va_list arguments;
  va_start(arguments, format);
  TgPutText(document->last->cells, column.text, Format(document->folder, format, arguments));
  va_end(arguments);
}

void TgAddNumber(TgDocument *document, const char *title, const char *format, double value)
{
  TgAddCell(document, title, isnan(value) ? "-" : format, value);
}

void TgAddNumbers(TgDocument *document, const char *format, const TgResult *table, size_t row,
                  const char *columns)
{
  for (TgPhrase column; TgNextListed(&columns, &column);)
    TgAddNumber(document, column.text, format, TgCell(table, column.text, row));
}

void TgStressCell(TgDocument *document, const char *title, bool is_stressed)
{
  TgPutFlag(TgMakePart(document->last->cells, "stressed"), title, is_stressed);
}

/* ---- Writing, in any of the three forms ---- */

typedef enum { HTML, MARKDOWN, TERMINAL, FORMS } Form;
enum { TERMINAL_WIDTH = 110 };

/* What stands before and after each part. */
static const char *const markup[PARTS][FORMS][2] = {
    [TG_BLOCK_TITLE] = {{"<h1>", "</h1>\n"}, {"# ", "\n\n"}, {"", "\n"}},
    [TG_BLOCK_HEADING] = {{"<h2>", "</h2>\n"}, {"## ", "\n\n"}, {"", "\n"}},
    [TG_BLOCK_PARAGRAPH] = {{"<p>", "</p>\n"}, {"", "\n\n"}, {"", "\n"}},
    [TG_BLOCK_GOOD_NEWS] = {{"<p class=\"good\">", "</p>\n"}, {"> **", "**\n\n"}, {"", "\n"}},
    [TG_BLOCK_BAD_NEWS] = {{"<p class=\"bad\">", "</p>\n"}, {"> **", "**\n\n"}, {"", "\n"}},
    [TG_BLOCK_LINE] = {{"<p>", "</p>\n"}, {"", "\n\n"}, {"", "\n"}},
    [TG_BLOCK_ITEM] = {{"<ul><li>", "</li></ul>\n"}, {"- ", "\n\n"}, {"", "\n"}},
    [FIGURE] = {{"<figcaption>", "</figcaption></figure>\n"}, {"", "\n\n"}, {"", "\n"}},
    [TABLE] = {{"<div class=\"table\"><table>\n", "</table></div>\n"}, {"", "\n"}, {"", "\n"}},
    [ROW] = {{"<tr>", "</tr>\n"}, {"", "|\n"}, {"", "\n"}},
    [HEADER_CELL] = {{"<th>", "</th>"}, {"| ", " "}, {"  ", ""}},
    [CELL] = {{"<td>", "</td>"}, {"| ", " "}, {"  ", ""}},
    [STRESSED_CELL] = {{"<td class=\"stressed\">", "</td>"}, {"| **", "** "}, {"  ", ""}}};

/* In Markdown an underscore inside a word, as in err_u, is no markup and is left readable. */
static void PrintText(FILE *out, Form form, const char *text)
{
  for (const char *start = text; *text; text++) {
    const bool in_word = text > start && isalnum((unsigned char)text[-1]) && isalnum((unsigned char)text[1]);
    if (form == MARKDOWN && (strchr("\\`*[]<>|&~$#", *text) || (*text == '_' && !in_word)))
      (void)fputc('\\', out);
    if (form == HTML && strchr("&<>\"'", *text)) (void)fprintf(out, "&#%d;", *text);
    else (void)fputc(*text, out);
  }
}

/* As an image in base 64, each SVG keeps its own ids. */
static TgStatus EmbedPicture(FILE *out, const char *folder, const char *stem)
{
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  char *bytes = NULL;
  size_t size = 0;
  const TgStatus status =
      TgFileRead(TgPathJoin(folder, TgPhraseOf("%s.svg", stem).text).text, (size_t)1 << 30, &bytes, &size);
  (void)fprintf(out, "<figure><img alt=\"%s\" src=\"data:image/svg+xml;base64,", stem);
  for (size_t i = 0; i < size && !status; i += 3) {
    uint32_t bits = 0;
    char group[] = "====";
    for (size_t j = 0; j < 3; j++) bits = bits << 8 | (i + j < size ? (unsigned char)bytes[i + j] : 0U);
    for (size_t j = 0; j < 4 && i + j <= size; j++) group[j] = digits[bits >> (18 - 6 * j) & 63];
    (void)fputs(group, out);
  }
  (void)fputs("\">\n", out);
  free(bytes);
  return status;
}

/* 0 for a column with no value. */
static int ColumnWidth(const TgResult *cells, const char *title)
{
  int width = 0;
  for (size_t row = 0; row < TgRowCount(cells); row++)
    if (strcmp(TgCellText(cells, title, row), "-") != 0)
      width = (int)fmax(width, TgCountCharacters(TgCellText(cells, title, row), SIZE_MAX));
  return width ? (int)fmax(width, TgCountCharacters(title, SIZE_MAX)) : 0;
}

/* Row 0 is the header. The first column stands on the left, and the others on the right. */
static void PrintRow(FILE *out, Form form, const TgResult *cells, const int *widths, size_t row)
{
  int shown = 0;
  (void)fputs(markup[ROW][form][0], out);
  for (size_t i = 0; i < TgColumnCount(cells); i++) {
    const char *title = TgColumnName(cells, i), *text = row ? TgCellText(cells, title, row - 1) : title;
    const int kind = !row                                                     ? HEADER_CELL
                     : TgCell(TgPart(cells, "stressed"), title, row - 1) == 1 ? STRESSED_CELL
                                                                              : CELL;
    const int room = form == TERMINAL ? widths[i] - TgCountCharacters(text, SIZE_MAX) : 0;
    if (!widths[i] || (form == TERMINAL && !*text && i + 1 == TgColumnCount(cells))) continue;
    (void)fprintf(out, "%s%*s", markup[kind][form][0], shown ? room : 0, "");
    PrintText(out, form, text);
    (void)fprintf(out, "%*s%s", shown++ ? 0 : room, "", markup[kind][form][1]);
  }
  (void)fputs(markup[ROW][form][1], out);
  for (int i = 0; i <= shown && !row && form == MARKDOWN; i++)
    (void)fputs(i == shown ? "|\n" : i ? "| ---: " : "| --- ", out);
}

static void PrintTable(FILE *out, Form form, TgFolder *folder, const TgResult *cells)
{
  int *widths = TgFolderAllocate(folder, TgColumnCount(cells), sizeof *widths);
  for (size_t i = 0; i < TgColumnCount(cells); i++) widths[i] = ColumnWidth(cells, TgColumnName(cells, i));
  for (size_t row = 0; row <= TgRowCount(cells); row++) PrintRow(out, form, cells, widths, row);
}

static void Write(const TgDocument *document, Form form, FILE *out)
{
  TgFolder *folder = document->folder;
  for (const Block *block = document->first; block && !folder->status; block = block->next) {
    const char *stem = block->stem.text;
    if (*stem && (form == TERMINAL || !TgFolderHas(folder, TgPhraseOf("%s.svg", stem).text))) continue;
    if (*stem && form == HTML) TgFolderAccept(folder, EmbedPicture(out, folder->path.text, stem));
    else if (*stem) (void)fprintf(out, "![%s](%s.png)\n\n", stem, stem);
    (void)fputs(markup[block->kind][form][0], out);
    if (block->kind == TABLE) PrintTable(out, form, folder, block->cells);
    else if (form == TERMINAL && block->kind != TG_BLOCK_LINE)
      TgPrintWrapped(out, block->text, 0, 0, TERMINAL_WIDTH);
    else PrintText(out, form, block->text);
    (void)fputs(markup[block->kind][form][1], out);
  }
}

static const char style[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#1b1b1b;background:#fff;max-width:68rem;margin:2rem auto;"
    "padding:0 1rem}\n"
    "h1{font-size:1.7rem;line-height:1.25}\n"
    "h2{font-size:1.25rem;margin-top:2.4rem;padding-bottom:.2rem;border-bottom:1px solid #ccc}\n"
    "h1,p,li,figcaption{overflow-wrap:anywhere}\n"
    "p,li,figcaption{max-width:54rem}\n"
    "ul{margin:.3rem 0}\n"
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

void TgWriteHtml(const TgDocument *document)
{
  TgFolder *folder = document->folder;
  TgFile *page = NULL;
  if (!TgFolderAccept(folder, TgDrawingFinish(folder->drawing, folder->status)) ||
      !TgFolderAccept(folder, TgFileCreate(folder->path.text, "report.html", &page)))
    return;
  TgFilePrint(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                    "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n<title>");
  PrintText(TgFileStream(page), HTML, document->first->text);
  TgFilePrint(page, "</title>\n<style>\n%s</style>\n</head>\n<body>\n", style);
  Write(document, HTML, TgFileStream(page));
  TgFilePrint(page, "</body>\n</html>\n");
  TgFolderAccept(folder, TgFileFinish(page, folder->status));
}

void TgWriteMarkdown(const TgDocument *document)
{
  TgFolder *folder = document->folder;
  TgFile *page = NULL;
  if (folder->status || !TgFolderAccept(folder, TgFileCreate(folder->path.text, "README.md", &page))) return;
  Write(document, MARKDOWN, TgFileStream(page));
  TgFolderAccept(folder, TgFileFinish(page, folder->status));
}

void TgPrintDocument(const TgDocument *document, FILE *stream)
{
  Write(document, TERMINAL, stream);
}
