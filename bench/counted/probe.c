// Loaded into the 32-bit interpreter under callgrind, so that only a program's own instructions are
// counted: those spent while the lexer reads text in Storage, built-in functions included.
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <valgrind/callgrind.h>

#define WRAP(name) I_WRAP_SONAME_FNNAME_ZU(NONE, name)
#define MAX_DEPTH 4096
#define TYPE_OFFSET 12
#define FLASH_FILE "espruino.flash"
#define FLASH_START 0x10000000
#define FLASH_BYTES 0x40000

static char *storage;
static char isProgram[MAX_DEPTH];
static int depth;
// The program's calls of the shim, their parameters, and those of the call that is being set up.
static int shimCalls, shimParameters, parameters;

// An ESP32 reads Storage as memory, where Linux's build would go to a file for every few bytes.
// The two kinds of text differ only in the address and in a type number that is one lower.
char *WRAP(jsvNewFlashString)(unsigned address, unsigned length) {
  OrigFn original;
  char *text;
  VALGRIND_GET_ORIG_FN(original);
  if (!storage) storage = mmap(0, FLASH_BYTES, PROT_READ, MAP_SHARED, open(FLASH_FILE, O_RDONLY), 0);
  CALL_FN_W_WW(text, original, storage + address - FLASH_START, length);
  if (text) text[TYPE_OFFSET]--;
  return text;
}

// The variable of a mapped text begins with its address.
void WRAP(jslInit)(char **text) {
  OrigFn original;
  VALGRIND_GET_ORIG_FN(original);
  isProgram[++depth] = storage && *text >= storage && *text < storage + FLASH_BYTES;
  if (isProgram[depth] != isProgram[depth - 1]) CALLGRIND_TOGGLE_COLLECT;
  if (isProgram[depth - 1] && !isProgram[depth]) {
    shimCalls++;
    shimParameters += parameters;
  }
  parameters = 0;
  CALL_FN_v_W(original, text);
}

void WRAP(jsvAddFunctionParameter)(void *function, void *name, void *value) {
  OrigFn original;
  VALGRIND_GET_ORIG_FN(original);
  parameters++;
  CALL_FN_v_WWW(original, function, name, value);
}

void WRAP(jslKill)(void) {
  OrigFn original;
  VALGRIND_GET_ORIG_FN(original);
  CALL_FN_v_v(original);
  if (isProgram[depth] != isProgram[depth - 1]) CALLGRIND_TOGGLE_COLLECT;
  depth--;
}

// `E.reverseByte(n)`, with n over 255, writes the counts so far under the name n and starts afresh.
int WRAP(jswrap_espruino_reverseByte)(int value) {
  OrigFn original;
  int result;
  char name[48];
  VALGRIND_GET_ORIG_FN(original);
  if (value > 255) {
    snprintf(name, sizeof name, "%d %d %d", value, shimCalls, shimParameters);
    CALLGRIND_DUMP_STATS_AT(name);
    shimCalls = shimParameters = 0;
  }
  CALL_FN_W_W(result, original, value);
  return result;
}
