/* Maps in NumPy's .npy format, and in X3P (ISO 25178-72). Each states its size first, so that nothing is
 * read, or expanded, beyond what the limits allow. */
#include <libxml/parser.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "geometry/map/pixels.h"
#include "text/number.h"

/* ---- Packed numbers ---- */

typedef struct {
  char kind; /* 'f', 'i' or 'u' */
  int size;
  bool is_big_endian;
} Packing;

static double Unpack(const unsigned char *bytes, Packing packing)
{
  uint64_t bits = 0;
  for (int i = 0; i < packing.size; i++)
    bits = bits << 8 | bytes[packing.is_big_endian ? i : packing.size - 1 - i];
  if (packing.kind == 'f' && packing.size == 4)
    return (union {
             uint32_t bits;
             float value;
           }){(uint32_t)bits}
        .value;
  if (packing.kind == 'f')
    return (union {
             uint64_t bits;
             double value;
           }){bits}
        .value;
  const uint64_t sign = packing.kind == 'i' ? (uint64_t)1 << (8 * packing.size - 1) : 0;
  return bits & sign ? -(double)(~bits & (sign - 1)) - 1 : (double)bits;
}

/* ---- NumPy ---- */

/* What follows the key in a header such as {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }. */
static const char *NpyValue(const char *header, const char *key)
{
  const char *value = strstr(header, key);
  if (!value) return "";
  value += strlen(key);
  return value + strspn(value, "'\": (");
}

static TgStatus ReadNpyHeader(FILE *file, Packing *packing, bool *by_columns, TgPixels *pixels)
{
  enum { MAGIC = 6, LONGEST = 10000 };
  unsigned char start[MAGIC + 2], length[4] = {0};
  char header[LONGEST + 1] = "";
  bool is_whole = fread(start, sizeof start, 1, file) && fread(length, start[MAGIC] > 1 ? 4 : 2, 1, file);
  const size_t size = (size_t)Unpack(length, (Packing){'u', 4, false});
  is_whole = is_whole && size <= LONGEST && fread(header, size, 1, file);
  if (!is_whole) return TgFail(TG_BAD_INPUT, "the header of this .npy file is damaged; save it again");

  const char *const type = NpyValue(header, "descr");
  const bool is_plain = strspn(type, "<>|") == 1 && strspn(type + 1, "fiu") == 1 &&
                        strspn(type + 2, "1248") == 1 && strspn(type + 2, "0123456789") == 1;
  if (!is_plain || (type[1] == 'f' && type[2] < '4'))
    return TgFail(TG_BAD_INPUT, "the array does not hold plain numbers; save array.astype(float)");
  *packing = (Packing){type[1], type[2] - '0', type[0] == '>'};
  *by_columns = *NpyValue(header, "fortran_order") == 'T';
  char *rest;
  const double rows = (double)strtoull(NpyValue(header, "shape"), &rest, 10);
  const char *const second = rest + strspn(rest, "L, ");
  const double columns = (double)strtoull(second, &rest, 10);
  if (rest > second && rest[strspn(rest, "L, ")] == ')') return TgPixelsAllocate(pixels, columns, rows);
  return TgFail(TG_BAD_INPUT, "the array must have two dimensions, with x along each row");
}

TgStatus TgReadNpy(FILE *file, TgPixels *pixels)
{
  rewind(file);
  Packing packing = {0};
  bool by_columns = false;
  TgStatus status = ReadNpyHeader(file, &packing, &by_columns, pixels);
  const size_t columns = pixels->count[0], rows = pixels->count[1];
  for (size_t i = 0; !status && i < columns * rows; i++) {
    unsigned char bytes[8];
    if (fread(bytes, packing.size, 1, file))
      pixels->y[by_columns ? i % rows * columns + i / rows : i] = Unpack(bytes, packing);
    else
      status = TgFail(TG_BAD_INPUT, "the file ends after %zu of its %zu numbers; copy it again", i,
                      columns * rows);
  }
  return status ? status : TgPixelsGatherPoints(pixels, &(TgListOrder){0});
}

/* ---- X3P: a zip of main.xml and, mostly, a file of packed heights ---- */

/* The caller frees *bytes, also after a failure. The zip's own word for the size is checked, and never
 * passed. */
static TgStatus Extract(zip_t *zip, const char *name, double least, double most, unsigned char **bytes,
                        size_t *size)
{
  const char *const slash = strrchr(name, strchr(name, '\\') ? '\\' : '/');
  zip_stat_t facts;
  if (zip_stat(zip, slash ? slash + 1 : name, ZIP_FL_NODIR | ZIP_FL_NOCASE, &facts))
    return TgFail(TG_BAD_INPUT, "this zip archive has no %.80s; " TG_MAP_FORMATS, name);
  if ((double)facts.size < least || (double)facts.size > most)
    return TgFail(
        TG_BAD_INPUT,
        "%.80s expands to %.0f bytes, where it may have %s%.0f; export the map again, in binary form", name,
        (double)facts.size, least < most ? "up to " : "", most);
  *size = facts.size;
  *bytes = malloc(*size + 1);
  if (!*bytes) return TgOutOfMemory();
  zip_file_t *const file = zip_fopen_index(zip, facts.index, 0);
  /* The second read reaches the end, where libzip compares the checksum. */
  const bool is_whole =
      file && zip_fread(file, *bytes, *size) == (zip_int64_t)*size && !zip_fread(file, *bytes + *size, 1);
  if (file) (void)zip_fclose(file);
  return is_whole ? TG_OK : TgFail(TG_BAD_INPUT, "%.80s is damaged or encrypted; export the map again", name);
}

/* The element at a path such as "Record1/Axes", or NULL. */
static const xmlNode *Find(const xmlNode *node, const char *path)
{
  while (node && *path) {
    const size_t length = strcspn(path, "/");
    node = node->children;
    while (node && (node->type != XML_ELEMENT_NODE || strncmp((const char *)node->name, path, length) != 0 ||
                    node->name[length]))
      node = node->next;
    path += length + (path[length] == '/');
  }
  return node;
}

/* Its text from the first sign that is no blank; "" if there is none. */
static const char *TextAt(const xmlNode *node, const char *path)
{
  node = Find(node, path);
  const char *const text =
      node && node->children && node->children->content ? (const char *)node->children->content : "";
  return text + strspn(text, " \t\r\n");
}

/* Leaves *value as it is if the element is empty or absent. */
static TgStatus NumberAt(const xmlNode *node, const char *path, double *value)
{
  const char *const text = TextAt(node, path);
  return *text ? TgBlame(TgParseNumber(text, value), *path ? path : "Datum") : TG_OK;
}

static TgStatus ReadAxes(const xmlNode *root, TgPixels *pixels)
{
  double size[3] = {0, 0, 1};
  const xmlNode *const sizes = Find(root, "Record3/MatrixDimension");
  TgStatus status = NumberAt(sizes, "SizeZ", &size[2]);
  bool is_grid = sizes && size[2] == 1;
  for (int axis = 0; !status && axis < 2; axis++) {
    const xmlNode *const node = Find(root, axis ? "Record1/Axes/CY" : "Record1/Axes/CX");
    status = NumberAt(sizes, axis ? "SizeY" : "SizeX", &size[axis]);
    if (!status) status = NumberAt(node, "Increment", &pixels->step[axis].value);
    is_grid = is_grid && *TextAt(node, "AxisType") == 'I';
  }
  if (status) return status;
  pixels->y_metres = 1;
  if (is_grid) return TgPixelsAllocate(pixels, size[0], size[1]);
  return TgFail(TG_BAD_INPUT,
                "this X3P file is not one layer on an even grid; make it one in Gwyddion, and export that");
}

static TgStatus ReadListed(const xmlNode *list, const TgPixels *pixels)
{
  size_t count = 0;
  TgStatus status = TG_OK;
  for (const xmlNode *datum = list ? list->children : NULL; !status && datum; datum = datum->next)
    if (datum->type == XML_ELEMENT_NODE && count++ < TgPixelCount(pixels))
      status = NumberAt(datum, "", &pixels->y[count - 1]);
  if (status || count == TgPixelCount(pixels)) return status;
  return TgFail(TG_BAD_INPUT, "main.xml lists %zu points for %zu pixels; export the map again", count,
                TgPixelCount(pixels));
}

static TgStatus ReadLinked(zip_t *zip, const xmlNode *link, char type, const TgPixels *pixels)
{
  if (!type || !strchr("ILFD", type))
    return TgFail(TG_BAD_INPUT, "the heights' DataType is not I, L, F or D");
  const Packing packing = {strchr("FD", type) ? 'f' : 'i', type == 'I' ? 2 : type == 'D' ? 8 : 4, false};
  const size_t count = TgPixelCount(pixels);
  const double expected = (double)count * packing.size;
  const char *const mask = TextAt(link, "ValidPointsLink");
  unsigned char *bytes = NULL, *valid = NULL;
  size_t size;
  TgStatus status = Extract(zip, TextAt(link, "PointDataLink"), expected, expected, &bytes, &size);
  if (!status && *mask) status = Extract(zip, mask, ceil((double)count / 8), expected, &valid, &size);
  for (size_t i = 0; !status && i < count; i++)
    if (!valid || valid[i / 8] >> i % 8 & 1) pixels->y[i] = Unpack(bytes + i * packing.size, packing);
  free(bytes);
  free(valid);
  return status;
}

static TgStatus ReadDocument(zip_t *zip, const xmlNode *root, TgPixels *pixels)
{
  const xmlNode *const heights = Find(root, "Record1/Axes/CZ"), *const link = Find(root, "Record3/DataLink");
  double unit = 1, offset = 0;
  TgStatus status = ReadAxes(root, pixels);
  if (!status) status = NumberAt(heights, "Increment", &unit);
  if (!status) status = NumberAt(heights, "Offset", &offset);
  if (!status)
    status = link ? ReadLinked(zip, link, *TextAt(heights, "DataType"), pixels)
                  : ReadListed(Find(root, "Record3/DataList"), pixels);
  for (size_t i = 0; !status && i < TgPixelCount(pixels); i++)
    pixels->y[i] = offset + (unit == 0 ? 1 : unit) * pixels->y[i];
  for (int axis = 0; !status && axis < 2; axis++) {
    if (pixels->step[axis].value < 0) TgPixelsReverse(pixels, axis);
    pixels->step[axis] = (TgLength){fabs(pixels->step[axis].value), 1};
  }
  return status;
}

TgStatus TgReadX3p(const char *path, TgPixels *pixels)
{
  enum { TREE_GROWTH = 40 }; /* the bytes that libxml2 may take for each one of the text */
  zip_t *const zip = zip_open(path, ZIP_RDONLY, NULL);
  if (!zip) return TgFail(TG_BAD_INPUT, "this zip archive is damaged; copy or export it again");
  unsigned char *text = NULL;
  size_t size = 0;
  xmlDoc *document = NULL;
  TgStatus status = Extract(zip, "main.xml", 0, 1e6 * TG_MAP_MOST_XML_MEGABYTES, &text, &size);
  if (!status) status = TgPixelsCheckMemory(pixels, TREE_GROWTH * (double)size);
  if (!status) {
    xmlInitParser();
    document = xmlReadMemory((const char *)text, (int)size, NULL, NULL,
                             XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    if (document && !document->intSubset) status = ReadDocument(zip, xmlDocGetRootElement(document), pixels);
    else status = TgFail(TG_BAD_INPUT, "main.xml is damaged, or has a DOCTYPE; export the map again");
  }
  xmlFreeDoc(document);
  free(text);
  zip_discard(zip);
  return status;
}
