{#
    A run freezes the names of its columns. Where the input has lost one, and today's settings name another in the same
    place, the column was renamed: the run reads the new one, and needs no retuning.
#}
{% macro with_renamed_columns(frozen, columns) %}
    {% set today, map = btests.settings(), btests.setting_definitions().applications_columns %}
    {% set predictors = [] %}
    {% for predictor in frozen.predictors %}
        {% set namesake = today.predictors | selectattr('name', 'equalto', predictor.name) | first or {} %}
        {% set followed = dict(predictor) %}
        {% for key in ('column', 'known_on') if key in predictor %}
            {% do followed.update({key: btests.followed_column(predictor[key], namesake.get(key), columns)}) %}
        {% endfor %}
        {% set conditions = [] %}
        {% for own in predictor.get('where', []) %}
            {% set now = namesake.get('where', []) | selectattr('name', 'equalto', own.name) | first or {} %}
            {% set condition = btests.followed_column(own.condition, now.condition, columns) %}
            {% do conditions.append(dict(own, condition=condition)) %}
        {% endfor %}
        {% do followed.update({'where': conditions}) if conditions %}
        {% if 'preset' in predictor and predictor.preset == namesake.get('preset') %}
            {# The identity rules use whichever columns exist, so one that the run does not name may be new. #}
            {% set inputs = predictor.columns if predictor.preset == 'bureau_hits'
                else btests.presets()[predictor.preset].inputs %}
            {% do followed.update({'columns': btests.followed_map(predictor.columns, namesake.columns, inputs,
                columns)}) %}
        {% endif %}
        {% do predictors.append(followed) %}
    {% endfor %}
    {{ return(dict(
        frozen,
        applications_columns=btests.followed_map(frozen.applications_columns, today.applications_columns,
            map.required + map.optional, columns),
        segment_by=btests.followed_column(frozen.segment_by, today.segment_by, columns),
        predictors=predictors,
    )) }}
{% endmacro %}


{# A column map, in which a key that is left out names a column itself. #}
{% macro followed_map(frozen, today, keys, columns) %}
    {% set followed = dict(frozen) %}
    {% for key in keys %}
        {% set old = frozen.get(key, key) %}
        {% set new = btests.followed_column(old, today.get(key, key), columns) %}
        {% if new != old %}{% do followed.update({key: new}) if key in today else followed.pop(key) %}{% endif %}
    {% endfor %}
    {{ return(followed) }}
{% endmacro %}


{# A name, an expression or a list of them: today's, if it differs from the frozen one only in renamed columns. #}
{% macro followed_column(frozen, today, columns) %}
    {% if frozen == today or not frozen or not today %}{{ return(frozen) }}{% endif %}
    {% if btests.as_list(frozen) == frozen %}
        {% set followed = [] %}
        {% for old in frozen %}
            {% do followed.append(btests.followed_column(old, btests.as_list(today)[loop.index0], columns)) %}
        {% endfor %}
        {{ return(followed) }}
    {% endif %}

    {% set old_words, new_words, renames = btests.words_of(frozen), btests.words_of(today), [] %}
    {% if old_words | length != new_words | length %}{{ return(frozen) }}{% endif %}
    {% for old, new in zip(old_words, new_words) if old != new %}
        {% if not (old.name and new.name) or btests.find_column(old.name, columns)
            or not btests.find_column(new.name, columns) %}
            {{ return(frozen) }}
        {% endif %}
        {% do renames.append("'" ~ old.name ~ "' as '" ~ new.name ~ "'") %}
    {% endfor %}
    {% if not renames %}{{ return(frozen) }}{% endif %}
    {% do btests.inform('scoring reads the renamed column ' ~ renames | unique | join(', ') ~ '.') %}
    {{ return(today) }}
{% endmacro %}


{# A column's SQL word by word: a `name` where the word could be a column's, else `other`. #}
{% macro words_of(column) %}
    {% if column is not mapping %}{{ return([{'name': column}]) }}{% endif %}
    {% set pattern = '"((?:[^"]|"")*)"|`([^`]*)`|'
        ~ '(\'(?:[^\']|\'\')*\'|(?:null|true|false|current_\\w+)\\b|\\d\\w*|[^\\w\\s])|(\\w+)' %}
    {% set words = [] %}
    {% for quoted, backticked, other, bare in modules.re.findall(pattern, column.sql, modules.re.IGNORECASE) %}
        {% do words.append({'other': other} if other else {'name': quoted.replace('""', '"') or backticked or bare}) %}
    {% endfor %}
    {{ return(words) }}
{% endmacro %}
