{# A setting's value in its one canonical form, or its default. `name` is what the user would search for. #}
{% macro checked_value(name, value, definition) %}
    {% set kind = definition.kind %}
    {% if kind == 'columns' %}
        {{ return(btests.checked_columns(name, {} if value is none else value, definition)) }}
    {% elif value is none %}
        {{ return(definition.get('default')) }}
    {% elif kind in ('whole', 'number') %}
        {{ return(btests.checked_number(name, value, definition)) }}
    {% elif kind == 'date_range' %}
        {{ return(btests.checked_date_range(name, value)) }}
    {% elif kind == 'day_or_sql' %}
        {% if value is mapping %}{{ return(btests.checked_column(name, value)) }}{% endif %}
        {% if not btests.is_day(value | string) %}
            {% do btests.refuse(name, value | string, 'a date, such as 2024-12-31, or {sql: "an expression"}') %}
        {% endif %}
        {{ return(value | string) }}
    {% elif kind == 'time_zone' and (value is not string or value not in modules.pytz.all_timezones_set) %}
        {% do btests.refuse(name, value,
            'the name of a time zone; the nearest is ' ~ btests.nearest_name(value, modules.pytz.common_timezones)) %}
    {% elif kind in ('column_list', 'names') %}
        {% set columns = [] %}
        {% for column in btests.as_list(value) %}
            {% if kind == 'names' and column is not string %}
                {% do btests.refuse(name, value, 'a list of column names') %}
            {% endif %}
            {% do columns.append(btests.checked_column(name, column)) %}
        {% endfor %}
        {{ return(columns) }}
    {% elif kind == 'choices' %}
        {% for own in btests.as_list(value) %}
            {% do btests.checked_value('a value of ' ~ name, own or '', dict(definition, kind='choice')) %}
        {% endfor %}
        {{ return(definition.of | select('in', btests.as_list(value)) | list) }}
    {% elif kind == 'choice' and value not in definition.of %}
        {% do btests.refuse(name, value, 'one of ' ~ definition.of | join(', ')
            ~ '; the nearest is ' ~ btests.nearest_name(value, definition.of)) %}
    {% elif kind == 'dictionary' and value is not mapping %}
        {% do btests.refuse(name, value, 'a dictionary') %}
    {% elif kind == 'text' and value is not string %}
        {% do btests.refuse(name, value, 'text') %}
    {% elif value is not string and (kind == 'relation' or kind == 'relation_or_rows' and value is not sequence) %}
        {% do btests.refuse(name, value, "ref('model'), source('source', 'table') or a table's name") %}
    {% endif %}
    {{ return(value) }}
{% endmacro %}


{# A dictionary of settings, each checked by its definition, or its default. #}
{% macro checked_options(name, given, definitions) %}
    {% set options = {} %}
    {% do btests.check_keys(name, given, definitions) %}
    {% for key, definition in definitions.items() %}
        {% do options.update({key: btests.checked_value(name ~ '.' ~ key, given.get(key), definition)}) %}
    {% endfor %}
    {{ return(options) }}
{% endmacro %}


{% macro refuse(name, value, wanted) %}
    {% set shown = "'" ~ value ~ "'" if value is string else value %}
    {% do btests.fail(name ~ ' is ' ~ shown ~ ', but must be ' ~ wanted ~ '.') %}
{% endmacro %}


{% macro as_list(value) %}
    {{ return(value | list if value is sequence and value is not string and value is not mapping else [value]) }}
{% endmacro %}


{% macro check_keys(name, given, valid, prefix='') %}
    {% if given is not mapping %}{% do btests.refuse(name, given, 'a dictionary') %}{% endif %}
    {% for key in given if key not in valid %}
        {% do btests.fail((name ~ ' has an unknown key, ' if name else 'unknown setting ') ~ prefix ~ key
            ~ '. Did you mean ' ~ prefix ~ btests.nearest_name(key, valid) ~ '?') %}
    {% endfor %}
{% endmacro %}


{% macro checked_number(name, value, definition) %}
    {% set shape = '[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?' %}
    {% set number = value | string | float if modules.re.fullmatch(shape, value | string | trim) else none %}
    {% set is_whole = definition.kind == 'whole' %}
    {% if number is none or not -1e18 < number < 1e18 or is_whole and number != number | int
        or number < definition.get('min', number) or number > definition.get('max', number)
        or 'below' in definition and number >= definition.below %}
        {% set bounds = [] %}
        {% for key, words in [('min', 'at least'), ('max', 'at most'), ('below', 'below')] if key in definition %}
            {% do bounds.append(words ~ ' ' ~ definition[key]) %}
        {% endfor %}
        {% do btests.refuse(name, value,
            ('a whole number' if is_whole else 'a number') ~ (', ' if bounds else '') ~ bounds | join(' and ')) %}
    {% endif %}
    {{ return(number | int if number == number | int else number) }}
{% endmacro %}


{# A column is its name, or {sql: expression}. #}
{% macro checked_column(name, column) %}
    {% if column is mapping and column | list == ['sql'] and column.sql is string and column.sql | trim %}
        {{ return({'sql': column.sql | trim}) }}
    {% elif column is not string or not column | trim %}
        {% do btests.refuse(name, column, 'a column name or {sql: "an expression"}') %}
    {% endif %}
    {{ return(column) }}
{% endmacro %}


{# A column map. A key left out means a column of that name, if it exists; an optional key set to null, none. #}
{% macro checked_columns(name, given, definition) %}
    {% do btests.check_keys(name, given, definition.required + definition.optional) %}
    {% set columns = {} %}
    {% for key, column in given.items() %}
        {% set is_off = column is none and key in definition.optional %}
        {% do columns.update({key: none if is_off else btests.checked_column(name ~ '.' ~ key, column)}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro checked_date_range(name, value) %}
    {% set days = btests.as_list(value) | map('string') | list %}
    {% set wanted = '[first day, last day], such as [2023-01-01, 2023-12-31]' %}
    {% if days | length != 2 %}{% do btests.refuse(name, '[' ~ days | join(', ') ~ ']', wanted) %}{% endif %}
    {% for day in days if not btests.is_day(day) %}
        {% do btests.fail(name ~ " holds '" ~ day ~ "', which is not a date. It must be " ~ wanted ~ '.') %}
    {% endfor %}
    {% if days[0] > days[1] %}
        {% do btests.fail(name ~ ' ends on ' ~ days[1] ~ ', before it starts on ' ~ days[0]
            ~ '. It must be ' ~ wanted ~ '.') %}
    {% endif %}
    {{ return(days) }}
{% endmacro %}


{# A rate has no natural floor. Where every predictor has its own, the scorecard takes the lowest of them. #}
{% macro checked_min_target(settings) %}
    {% set floor = 0 if settings.min_target is none and settings.target == 'potential_loss' else settings.min_target %}
    {% set lacking = settings.predictors | rejectattr('min_target', 'defined') | map(attribute='name') | join(', ') %}
    {% if floor is none and (lacking or not settings.predictors) %}
        {% do btests.fail('btests_target is ' ~ settings.target
            ~ ', which needs a floor. Set btests_min_target, such as 0.2 for 20%'
            ~ (', or a min_target for ' ~ lacking if lacking) ~ '.') %}
    {% elif settings.target == 'blocked_share' and settings.investigations is none %}
        {% do btests.fail('btests_target is blocked_share, which needs the days on which partners were blocked. '
            ~ 'Set btests_investigations.') %}
    {% endif %}
    {{ return(settings.predictors | map(attribute='min_target') | min if floor is none
        else btests.checked_floor('btests_min_target', floor, settings.target)) }}
{% endmacro %}


{% macro checked_floor(name, value, target) %}
    {% set bounds = {} if target == 'potential_loss' else {'min': 0, 'below': 1} %}
    {{ return(btests.checked_number(name, value, dict(bounds, kind='number'))) }}
{% endmacro %}
