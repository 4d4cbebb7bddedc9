/* Arm's board MPS2 with the image AN386. The emulator loads all into the first 4 MB, which are RAM. */
coprocessor_access = 0xE000ED88;
system_timer = 0xE000E010;
start_library = _start;

SECTIONS {
  .text 0 : {
    LONG(0x400000)
    LONG(reset | 1)
    *(.text* .rodata*)
  }
  .data : { *(.data*) }
  .bss : {
    __bss_start__ = .;
    *(.bss* COMMON)
    __bss_end__ = .;
  }
  end = ALIGN(8);
  __end__ = end;
}
