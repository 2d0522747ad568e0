# make              builds the library, and Result.v if there is one
# make library      builds the library alone
# make program      builds the extracted checker, Extraction/check
# make table-program  builds the one for tables, Extraction/check_table
# make assumptions  checks that Result.v holds only data and the fixed proofs, and compares what the
#                   theorems assume, those of Result.v too, with assumptions.txt
# make recheck      has coqchk, Coq's separate checker, read the library again
# make install      copies the library to where Coq finds it, or into the folder COQLIBINSTALL

COQFLAGS := $(shell cat _CoqProject)
# One source serves Coq 8.16 and Rocq 9, so it keeps names and commands that newer versions deprecate.
QUIET := -unknown-warning,-ambiguous-paths,-deprecated,-extraction-default-directory
COQC := coqc -q -noglob -w $(QUIET) $(COQFLAGS)
FOLDERS := Mathematics FixedPoint Checker Existence Symmetry Tables
LIBRARY := $(wildcard *Claim.v $(FOLDERS:=/*.v))
RESULTS := $(wildcard Result.v)
DRIVER := $(addprefix Extraction/,files.ml blocks.ml main.ml)
GENERATED := Extraction/generated
TABLE_DRIVER := files.ml blocks.ml tables_main.ml
TABLE_GENERATED := Extraction/generated_tables
OCAMLOPT := ocamlfind ocamlopt -package zarith,unix
COQLIBINSTALL ?= $(shell coqc -where)/user-contrib
INSTALLED = $(DESTDIR)$(COQLIBINSTALL)/Capcover

.PHONY: all library program table-program form assumptions recheck install uninstall clean
.DELETE_ON_ERROR:

all: library $(RESULTS:.v=.vo)
	@test -f Result.v || echo 'There is no Result.v here, so only the library was checked.'

library: $(LIBRARY:.v=.vo)

program: Extraction/check

table-program: Extraction/check_table

%.vo: %.v
	$(COQC) $<

.dependencies: $(LIBRARY) $(RESULTS)
	coqdep $(COQFLAGS) $^ > $@

include .dependencies

$(GENERATED)/extracted.cmxa: $(LIBRARY:.v=.vo) Extraction/Extract.v Extraction/uint63.ml
	rm -rf $(GENERATED) && mkdir $(GENERATED) && cp Extraction/uint63.ml $(GENERATED)
	$(COQC) Extraction/Extract.v
	cd $(GENERATED) && \
	  $(OCAMLOPT) -w -a -a $$(ocamlfind ocamldep -sort *.mli *.ml) -o extracted.cmxa

Extraction/check: $(GENERATED)/extracted.cmxa $(DRIVER)
	$(OCAMLOPT) -linkpkg -I $(GENERATED) -I Extraction $^ -o $@

# This loads the directives of Extract.v, which the rule for the first program compiles. The driver is
# compiled from copies, so that the two programs share no object file.
Extraction/check_table: $(GENERATED)/extracted.cmxa Extraction/ExtractTables.v \
                        $(addprefix Extraction/,$(TABLE_DRIVER))
	rm -rf $(TABLE_GENERATED) && mkdir $(TABLE_GENERATED) && cp Extraction/uint63.ml $(TABLE_GENERATED)
	$(COQC) Extraction/ExtractTables.v
	cd $(TABLE_GENERATED) && \
	  $(OCAMLOPT) -w -a -a $$(ocamlfind ocamldep -sort *.mli *.ml) -o extracted.cmxa && \
	  cp $(addprefix ../,$(TABLE_DRIVER)) . && \
	  $(OCAMLOPT) -linkpkg extracted.cmxa $(TABLE_DRIVER) -o ../check_table

# Proofs of any other form could use a fault of Coq: see Audit/Shifts.v. Bytes that are not plain
# text become question marks first, so that awk reads all that Coq reads.
form:
ifneq ($(RESULTS),)
	LC_ALL=C tr -c '\n -~' '[?*]' < Result.v | LC_ALL=C awk -f Audit/fixed_form.awk Audit/*.form -
endif

# Each assumption is printed with its name at the start of a line, and the rest indented. Rocq 9 has
# the axioms of Uint63 in Uint63Axioms, and those of Sint63 in Sint63Axioms.
assumptions: form all Audit/Shifts.vo
	$(COQC) Audit/Theorems.v > Audit/printed.log
ifneq ($(RESULTS),)
	echo 'From Capcover Require Result.' > Assumed.v
	sed -n 's/^Theorem \([A-Za-z0-9_]*\) .*/Print Assumptions Result.\1./p' Result.v >> Assumed.v
	$(COQC) Assumed.v >> Audit/printed.log
endif
	grep -o '^[^ ][^ ]*' Audit/printed.log | grep -vx Axioms: | sed 's/^\([US]int63\)Axioms\./\1./' \
	  | LC_ALL=C sort -u | diff assumptions.txt -
	@echo 'The axioms are exactly those of assumptions.txt.'

recheck: library
	coqchk -silent $(COQFLAGS) $(addprefix -norec Capcover.,$(subst /,.,$(LIBRARY:.v=)))

install: library
	for file in $(LIBRARY) $(LIBRARY:.v=.vo); do \
	  mkdir -p "$(INSTALLED)/$$(dirname $$file)" && cp $$file "$(INSTALLED)/$$file" || exit; \
	done

uninstall:
	rm -rf "$(INSTALLED)"

clean:
	rm -f $(foreach end,vo vok vos glob cmi cmx o,*.$(end) */*.$(end)) .*.aux */.*.aux
	rm -rf .*.cache .dependencies Assumed.v Audit/printed.log Extraction/check $(GENERATED)
	rm -rf Extraction/check_table $(TABLE_GENERATED)
