/* What differs between processors and operating systems: instruction sets, threads, and advice on memory and files. */
#include <stdbool.h>
#include <stdint.h>

#ifdef WITH_X64_BUILDS
/* The processor is asked directly: __builtin_cpu_supports needs a runtime library that cross-compilers lack. */
typedef struct { uint32_t eax, ebx, ecx, edx; } cpuid_leaf;

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
static cpuid_leaf read_leaf(int number) {
  int words[4];
  __cpuidex(words, number, 0);
  return (cpuid_leaf){words[0], words[1], words[2], words[3]};
}
static uint32_t saved_registers(void) { return (uint32_t)_xgetbv(0); }
#else
static cpuid_leaf read_leaf(int number) {
  cpuid_leaf leaf;
  __asm__ volatile("cpuid" : "=a"(leaf.eax), "=b"(leaf.ebx), "=c"(leaf.ecx), "=d"(leaf.edx) : "a"(number), "c"(0));
  return leaf;
}
static uint32_t saved_registers(void) {
  uint32_t low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
}
#endif

static bool has_all(uint32_t bits, uint32_t wanted) { return (bits & wanted) == wanted; }

/* A feature needs the processor's bit, and the system's promise in XCR0 to save its registers. */
static bool runs_avx2(void) {
  const uint32_t fma = 1u << 12, has_xcr0 = 1u << 27, avx = 1u << 28; /* leaf 1, ECX */
  const uint32_t bmi1 = 1u << 3, avx2 = 1u << 5, bmi2 = 1u << 8;      /* leaf 7, EBX */
  const uint32_t xmm_and_ymm = 0x06;
  return read_leaf(0).eax >= 7 && has_all(read_leaf(1).ecx, fma | has_xcr0 | avx) &&
         has_all(read_leaf(7).ebx, bmi1 | avx2 | bmi2) && has_all(saved_registers(), xmm_and_ymm);
}

static bool runs_avx512(void) {
  const uint32_t f = 1u << 16, dq = 1u << 17, cd = 1u << 28, bw = 1u << 30, vl = 1u << 31; /* leaf 7, EBX */
  const uint32_t masks_and_zmm = 0xe0;
  return runs_avx2() && has_all(read_leaf(7).ebx, f | dq | cd | bw | vl) && has_all(saved_registers(), masks_and_zmm);
}
#endif

typedef struct { void (*work)(void *), *argument; } thread_call;

#ifdef _WIN32
#include <windows.h>
typedef HANDLE thread;
static DWORD WINAPI run_call(void *own) { return ((thread_call *)own)->work(((thread_call *)own)->argument), 0; }
static bool start_thread(thread *started, thread_call *own) { return (*started = CreateThread(NULL, 0, run_call, own, 0, NULL)) != NULL; }
static void join_thread(thread started) { WaitForSingleObject(started, INFINITE), CloseHandle(started); }
static uintptr_t page_size(void) { return 4096; }
static void yield_core(void) { SwitchToThread(); }
#else
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>
typedef pthread_t thread;
static void *run_call(void *own) { return ((thread_call *)own)->work(((thread_call *)own)->argument), NULL; }
static bool start_thread(thread *started, thread_call *own) { return pthread_create(started, NULL, run_call, own) == 0; }
static void join_thread(thread started) { pthread_join(started, NULL); }
static uintptr_t page_size(void) { return (uintptr_t)sysconf(_SC_PAGESIZE); }
static void yield_core(void) { sched_yield(); }
#endif

enum { MOST_THREADS = 8 };

/* Calls `work` on each of some arguments that lie `size` bytes apart. This thread takes the first, and any that gets no thread. */
static void run_side_by_side(void (*work)(void *), void *arguments, size_t size, int calls) {
  thread_call own[MOST_THREADS];
  thread threads[MOST_THREADS];
  bool is_started[MOST_THREADS];
  for (int k = 0; k < calls; k++) {
    own[k] = (thread_call){work, (char *)arguments + (size_t)k * size};
    is_started[k] = k > 0 && start_thread(&threads[k], &own[k]);
  }
  for (int k = 0; k < calls; k++) is_started[k] ? join_thread(threads[k]) : work(own[k].argument);
}

/* Only advice. Windows and macOS get none. */
static void expect_reading(int file, int64_t at, int64_t bytes) {
#ifdef POSIX_FADV_WILLNEED
  posix_fadvise(file, (off_t)at, (off_t)bytes, POSIX_FADV_WILLNEED);
#else
  (void)file, (void)at, (void)bytes;
#endif
}

/* Narrows a range to the whole pages inside it; the pages at its ends may belong to someone else too. */
static bool whole_pages(void **data, size_t *bytes) {
  uintptr_t page = page_size(), first = ((uintptr_t)*data + page - 1) / page * page, end = ((uintptr_t)*data + *bytes) / page * page;
  *data = (void *)first;
  *bytes = end - first;
  return end > first;
}

static void prefer_large_pages(void *data, size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (whole_pages(&data, &bytes)) madvise(data, bytes, MADV_HUGEPAGE);
#else
  (void)data, (void)bytes;
#endif
}

static void return_pages(void *data, size_t bytes) {
  if (!whole_pages(&data, &bytes)) return;
#if defined(_WIN32)
  /* A reset alone leaves the pages in the working set; unlocking pages that are not locked takes them out of it. */
  if (VirtualAlloc(data, bytes, MEM_RESET, PAGE_READWRITE)) VirtualUnlock(data, bytes);
#elif defined(__APPLE__)
  madvise(data, bytes, MADV_FREE);
#else
  madvise(data, bytes, MADV_DONTNEED);
#endif
}
