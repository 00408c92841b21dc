# Functions that keep a user's text as text.

empty :=
space := $(empty) $(empty)
define newline


endef

PLAIN_CHARACTERS := a b c d e f g h i j k l m n o p q r s t u v w x y z \
	A B C D E F G H I J K L M N O P Q R S T U V W X Y Z 0 1 2 3 4 5 6 7 8 9 _ - + . , / : @

rest = $(wordlist 2,$(words $1),$1)
without = $(if $2,$(call without,$(subst $(firstword $2),,$1),$(call rest,$2)),$1)
is_plain = $(if $1,$(if $(subst $(space),x,$(call without,$1,$(PLAIN_CHARACTERS))),,yes))

# $(call quote,TEXT) is one word for the shell, whatever TEXT holds.
quote = $(if $(call is_plain,$1),$1,$(call always_quote,$1))
always_quote = '$(subst ','\'',$1)'

# What was typed as NAME=VALUE is handed on unexpanded. Make would expand it for the environment of
# each command, and from 4.4 on for that of $(shell) too, so this comes before any of those.
typed := $(foreach name,$(.VARIABLES),$(if $(findstring command line,$(origin $(name))),$(name)))
holds = $(findstring $2,$(value $1))
openings := $$( $${
$(foreach name,$(typed),$(foreach opening,$(openings),\
	$(if $(call holds,$(name),$(opening)),$(eval unexport $(name)))))
typed_word = $(if $(call holds,$1,$(newline)),\
	$(error $1 holds a line break; put blanks between its parts),$(call always_quote,$1=$(value $1)))
