# shellcheck shell=bash
# Commands and options are read from sensorctl's own help.
_sensorctl() {
	local word=${COMP_WORDS[COMP_CWORD]} commands command='' choices='' earlier

	commands=$(sensorctl --help | sed -nE 's/^  ([a-z]+( [a-z]+( |$))?).*/\1/p' | sed 's/ $//')
	for earlier in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		if [[ $earlier =~ ^[a-z]+$ ]] && grep -qE "^${command:+$command }$earlier( |$)" <<<"$commands"; then
			command=${command:+$command }$earlier
		fi
	done
	if ! grep -qx "$command" <<<"$commands"; then
		choices=$(sed -nE "s/^${command:+$command }([a-z]+).*/\1/p" <<<"$commands" | sort -u)
	elif [[ $word == -* ]]; then
		# shellcheck disable=SC2086 # A command may be two words.
		choices=$(sensorctl $command --help | grep -oE '^  --[a-z-]+')
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _sensorctl sensorctl
