# make              builds the library, and Result.v if there is one
# make library      builds the library alone
# make program      builds the extracted checker, Extraction/check
# make assumptions  compares what the theorems assume, those of Result.v too, with assumptions.txt
# make recheck      has coqchk, Coq's separate checker, read the library again

COQFLAGS := $(shell cat _CoqProject)
COQC := coqc -q -noglob -w -ambiguous-paths $(COQFLAGS)
LIBRARY := Claim.v $(wildcard Mathematics/*.v FixedPoint/*.v Checker/*.v Existence/*.v)
RESULTS := $(wildcard Result.v)
DRIVER := $(addprefix Extraction/,files.ml blocks.ml main.ml)
GENERATED := Extraction/generated
OCAMLOPT := ocamlfind ocamlopt -package zarith,unix

.PHONY: all library program assumptions recheck clean
.DELETE_ON_ERROR:

all: library $(RESULTS:.v=.vo)
	@test -f Result.v || echo 'There is no Result.v here, so only the library was checked.'

library: $(LIBRARY:.v=.vo)

program: Extraction/check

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

# Each assumption is printed with its name at the start of a line, and the rest indented.
assumptions: all
	$(COQC) Audit/Theorems.v > Audit/printed.log
ifneq ($(RESULTS),)
	echo 'From Capcover Require Result.' > Assumed.v
	sed -n 's/^Theorem \([a-z]*\) :.*/Print Assumptions Result.\1./p' Result.v >> Assumed.v
	$(COQC) Assumed.v >> Audit/printed.log
endif
	grep -o '^[^ ][^ ]*' Audit/printed.log | grep -vx Axioms: | LC_ALL=C sort -u \
	  | diff assumptions.txt -

recheck: library
	coqchk -silent $(COQFLAGS) $(addprefix -norec Capcover.,$(subst /,.,$(LIBRARY:.v=)))

clean:
	rm -f $(foreach end,vo vok vos glob cmi cmx o,*.$(end) */*.$(end)) .*.aux */.*.aux
	rm -rf .*.cache .dependencies Assumed.v Audit/printed.log Extraction/check $(GENERATED)
