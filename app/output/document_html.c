#include "app/output/document.h"

#include "app/output/phrase.h"
#include "base/status.h"
#include "text/file.h"

#include <stdlib.h>
#include <string.h>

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
    "img{width:100%}\n"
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

static void AppendEscaped(TgFile *page, const char *text)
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
  AppendEscaped(page, stem);
  TgFilePrint(page, "\" src=\"data:image/svg+xml;base64,");
  AppendBase64(page, (const unsigned char *)picture, size);
  TgFilePrint(page, "\">\n");
  free(picture);
  return TG_OK;
}

static void AppendBlock(TgFile *page, const TgBlock *block)
{
  static const struct {
    const char *before, *after;
  } markup[] = {
      [TG_BLOCK_TITLE] = {"<h1>", "</h1>\n"},
      [TG_BLOCK_HEADING] = {"<h2>", "</h2>\n"},
      [TG_BLOCK_PARAGRAPH] = {"<p>", "</p>\n"},
      [TG_BLOCK_GOOD_NEWS] = {"<p class=\"good\">", "</p>\n"},
      [TG_BLOCK_BAD_NEWS] = {"<p class=\"bad\">", "</p>\n"},
      [TG_BLOCK_ITEM] = {"<li>", "</li>\n"},
      [TG_BLOCK_FIGURE] = {"<figcaption>", "</figcaption></figure>\n"},
      [TG_BLOCK_HEADER_CELL] = {"<th>", "</th>"},
      [TG_BLOCK_CELL] = {"<td>", "</td>"},
      [TG_BLOCK_STRESSED_CELL] = {"<td class=\"stressed\">", "</td>"},
      [TG_BLOCK_ROW_END] = {"", "</tr>\n"},
  };
  TgFilePrint(page, "%s", markup[block->kind].before);
  AppendEscaped(page, block->text);
  TgFilePrint(page, "%s", markup[block->kind].after);
}

/* The tags of lists, tables and rows that lie between two blocks. */
static void AppendJoint(TgFile *page, TgBlockKind before, TgBlockKind kind)
{
  if (TgBlockContinues(before, kind)) {
    if (before == TG_BLOCK_ROW_END) TgFilePrint(page, "<tr>");
    return;
  }
  if (before == TG_BLOCK_ITEM) TgFilePrint(page, "</ul>\n");
  if (before == TG_BLOCK_ROW_END) TgFilePrint(page, "</table></div>\n");
  if (kind == TG_BLOCK_ITEM) TgFilePrint(page, "<ul>\n");
  if (kind == TG_BLOCK_HEADER_CELL) TgFilePrint(page, "<div class=\"table\"><table>\n<tr>");
}

TgStatus TgDocumentWriteHtml(const TgDocument *document, const char *folder)
{
  if (document->failed) return TgOutOfMemory();
  TgFile *page = NULL;
  TgStatus status = TgFileCreate(folder, "report.html", &page);
  if (status) return status;
  TgFilePrint(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                    "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n<title>");
  AppendEscaped(page, document->blocks[0].text);
  TgFilePrint(page, "</title>\n<style>\n%s</style>\n</head>\n<body>\n", style);

  for (size_t i = 0; i < document->count && !status; i++) {
    const TgBlock *block = &document->blocks[i];
    if (block->kind == TG_BLOCK_FIGURE) status = AppendPicture(page, folder, block->stem);
    AppendBlock(page, block);
    AppendJoint(page, block->kind, i + 1 < document->count ? block[1].kind : TG_BLOCK_PARAGRAPH);
  }
  TgFilePrint(page, "</body>\n</html>\n");
  return TgFileFinish(page, status);
}
