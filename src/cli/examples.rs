//! The examples that end each `--help`.

pub(super) const HUFF: &str = "\
Examples:
  huff app.log                          write app.log.huf
  huff -d app.log.huf                   write app.log
  huff -dc a.huf b.huf | less           decompress to standard output
  tar -I huff -cf src.tar.huf src       compress a directory into one archive
  huff --base old.tar new.tar           store only what changed
  huff --train -r samples -o my.base    make a base for small files
  huff help decompress                  show the options of one command";

pub(super) const COMPRESS: &str = "\
Examples:
  huff compress model.safetensors          write model.safetensors.huf
  huff compress -9 --rm -r recordings      replace each file by its smallest archive
  pg_dump shop | huff compress -o db.huf   compress a pipe into a file";

pub(super) const DECOMPRESS: &str = "\
Examples:
  huff decompress data.bin.huf                     write data.bin
  huff decompress --range 1G:4K -c data.bin.huf    print 4 KiB from the middle
  huff decompress --range=-4K: -c app.log.huf      print the last 4 KiB
  huff decompress --max-size 1G upload.huf         refuse to write more than 1 GiB
  huff decompress --recover -o saved broken.huf    save all that is intact";

pub(super) const TEST: &str = "\
Examples:
  huff test data.bin.huf            print nothing, and exit 0, if it is sound
  huff test -rv backups             report on every archive in a directory
  huff test --recover broken.huf    report all that is lost";

pub(super) const LIST: &str = "\
Examples:
  huff list *.huf                  sizes and ratios, with a total
  huff list -v data.bin.huf        how each block is coded
  huff list --format json a.huf    the same figures for a program";

pub(super) const COMPLETIONS: &str = "\
Examples:
  huff completions bash > ~/.local/share/bash-completion/completions/huff
  huff completions zsh > ~/.zfunc/_huff
  huff completions fish > ~/.config/fish/completions/huff.fish";

pub(super) const MAN: &str = "\
Examples:
  huff man | man -l -                            read it now
  huff man > /usr/local/share/man/man1/huff.1    install it";
