{# Every field that the given settings read from the applications, resolved. #}
{% macro application_fields(relation, settings) %}
    {% set fields = btests.mapped_fields('applications', {
        'application_id': {'kind': 'text', 'unique': true},
        'partner_id': {'kind': 'text', 'not_null': true},
        'applied_on': {'kind': 'date', 'not_null': true},
        'amount': {'kind': 'money', 'min': 0},
        'defaulted': 'yes_no',
        'defaulted_on': 'date',
    }, settings) %}
    {% for column in settings.segment_by %}
        {% do fields.append({'name': 'segment_value_' ~ loop.index, 'column': column, 'kind': 'category',
            'setting': 'btests_segment_by'}) %}
    {% endfor %}
    {% do fields.extend(btests.level_fields()) %}
    {% for predictor in settings.predictors %}
        {% do fields.extend(btests.predictor_fields(predictor)) %}
    {% endfor %}
    {{ return(btests.resolved_fields('applications', relation, fields)) }}
{% endmacro %}


{% macro has_ids(fields) %}
    {{ return(fields | selectattr('name', 'equalto', 'application_id') | selectattr('is_present') | list != []) }}
{% endmacro %}


{% macro predictor_fields(predictor) %}
    {% set setting, prefix = 'btests_predictors.' ~ predictor.name, 'input_' ~ predictor.number %}
    {% set fields = [] %}
    {% if 'preset' in predictor %}
        {% set preset = btests.presets()[predictor.preset] %}
        {% for input, kind in preset.inputs.items() %}
            {% set bound = {'latitude': 90, 'longitude': 180}.get(kind) %}
            {% for column in btests.as_list(predictor.columns.get(input, input)) %}
                {% do fields.append(dict({
                    'name': prefix ~ '_' ~ input ~ ('_' ~ loop.index if input == 'personal_data' else ''),
                    'column': column,
                    'kind': 'number' if bound else kind,
                    'setting': setting ~ '.columns.' ~ input,
                    'may_be_absent': input in preset.get('optional', []) and input not in predictor.columns,
                }, **({'min': -bound, 'max': bound} if bound else {}))) %}
            {% endfor %}
        {% endfor %}
    {% elif predictor.type == 'concentration' %}
        {% for variant in btests.variants(predictor) %}
            {% for key, kind in [('column', 'condition' if predictor.column is mapping else 'yes_no'),
                ('known_on', 'date')] if key in predictor %}
                {% do fields.append({
                    'name': prefix ~ '_' ~ key ~ '_' ~ variant.variant,
                    'column': btests.with_parameters(predictor[key], variant.parameters),
                    'kind': kind,
                    'setting': setting,
                }) %}
            {% endfor %}
        {% endfor %}
    {% else %}
        {% set kinds = {'numeric': 'number', 'categorical': 'category', 'digit': 'whole_digits'} %}
        {% do fields.append({'name': prefix, 'column': predictor.column, 'kind': kinds[predictor.type],
            'setting': setting}) %}
    {% endif %}
    {% for own in predictor.get('where', []) %}
        {% do fields.append({'name': 'where_' ~ own.number, 'column': own.condition, 'setting': setting ~ '.where',
            'kind': 'condition' if own.condition is mapping else 'yes_no'}) %}
    {% endfor %}
    {{ return(fields) }}
{% endmacro %}


{# A column with each {parameter} of its SQL replaced by a literal. #}
{% macro with_parameters(column, parameters) %}
    {% if column is not mapping %}{{ return(column) }}{% endif %}
    {% set filled = namespace(sql=column.sql) %}
    {% for name, value in parameters.items() %}
        {% set literal = btests.text(value) if value is string else '(' ~ value ~ ')' if value < 0
            else value | string %}
        {% set filled.sql = filled.sql.replace('{' ~ name ~ '}', literal) %}
    {% endfor %}
    {{ return({'sql': filled.sql}) }}
{% endmacro %}


{#
    The columns of a staged application, from the typed fields. For predictor N a B-test has its value in `value_N`.
    A concentration has `flag_N_V` for each variant V: the days until the flag is known, null if it is not flagged.
    A sub-population N has the same, null for the applications outside it, and `in_N`, which is 1 or null.
#}
{% macro application_columns(fields, settings) -%}
    {%- set path = [] %}
    {%- for _ in settings.segment_by %}
    {#- Values are lower case and their slashes doubled, so two different segments never share a name. #}
    {%- do path.append('coalesce(replace(segment_value_' ~ loop.index ~ ", '/', '//'), '(Missing)')") %}
    {{ path | join(" || ' / ' || ") }} as segment_{{ loop.index }},
    {%- endfor %}
    {%- for predictor in btests.b_tests(settings.predictors) %}
    {{ btests.predictor_value(predictor) }} as value_{{ predictor.number }},
    {%- for own in predictor.get('where', []) %}
    case when where_{{ own.number }} = 1 then {{ btests.predictor_value(predictor) }} end as value_{{ own.number }},
    {%- endfor %}
    {%- endfor %}
    {%- for predictor in btests.concentrations(settings.predictors) %}
    {%- for variant in btests.variants(predictor) %}
    {%- set delay = btests.flag_delay(predictor, variant, fields) %}
    {{ delay }} as flag_{{ predictor.number }}_{{ variant.variant }},
    {%- for own in predictor.get('where', []) %}
    case when where_{{ own.number }} = 1 then {{ delay }} end as flag_{{ own.number }}_{{ variant.variant }},
    {%- endfor %}
    {%- endfor %}
    {%- endfor %}
    {%- for own in btests.subpopulations(settings.predictors) %}
    nullif(where_{{ own.number }}, 0) as in_{{ own.number }},
    {%- endfor %}
    {{ btests.entity_id_columns() }}
    {{ btests.checksum_of(fields) }} as checksum,
    {{ 0 if btests.has_ids(fields) else btests.checksum_of(fields, without=['partner_id', 'applied_on']) }} as form_key,
    application_id, partner_id, applied_on, amount, defaulted, defaulted_on
{%- endmacro %}


{% macro predictor_value(predictor) %}
    {% set input = 'input_' ~ predictor.number %}
    {% if predictor.get('preset') == 'passport_year_gap' %}
        {{ return(input ~ '_passport_series_year - ' ~ input ~ '_passport_issue_year') }}
    {% elif predictor.get('preset') == 'regions_match' %}
        {% set is_match = input ~ '_region = ' ~ input ~ '_passport_region' %}
        {{ return(btests.as_text('case when ' ~ is_match ~ " then 'yes' when not " ~ is_match ~ " then 'no' end")) }}
    {% elif predictor.type == 'digit' %}
        {{ return('case when length(' ~ input ~ ') >= ' ~ predictor.position
            ~ ' then substring(' ~ input ~ ', length(' ~ input ~ ') - ' ~ (predictor.position - 1) ~ ', 1) end') }}
    {% endif %}
    {{ return(input) }}
{% endmacro %}


{# Checks the applications as the given settings read them. Returns their span, and which optional columns exist. #}
{% macro checked_applications(relation, settings) %}
    {% set fields = btests.application_fields(relation, settings) %}
    {% set present = fields | selectattr('is_present') | map(attribute='name') | list %}
    {% set checked = btests.check_fields('applications', relation, fields, {
        'outcomes': 'count(defaulted)' if 'defaulted' in present else 0,
    }) %}
    {% set span, as_of = btests.input_span('applications', settings), btests.as_of() %}
    {% if checked is none %}{{ return(btests.unbuilt_row()) }}{% endif %}

    {% if not span.counts and span.first_day <= span.last_plausible_day %}
        {% do btests.fail('btests_as_of is ' ~ as_of ~ ', before the first application, on ' ~ span.first_day
            ~ '. Give a later day.') %}
    {% elif not span.counts %}
        {% do btests.fail('in btests_applications, every row is dated before 1950 or in the future. '
            ~ 'Correct btests_applications_columns.applied_on, or the dates.') %}
    {% endif %}
    {% set last_days = (span.counts | list)[-20:] %}
    {{ return({
        'applications': span.counts.values() | sum,
        'set_aside': span.implausible,
        'first_day': span.first_day,
        'last_day': span.last_day,
        'last_applied_on': last_days[-1],
        'last_plausible_day': span.last_plausible_day,
        'as_of': as_of,
        'days_apart': (btests.day_count(last_days[0], last_days[-1]) / last_days | length) | round | int,
        'has_amount': 'amount' in present,
        'has_outcome': 'defaulted' in present,
        'knows_outcomes': checked.outcomes > 0,
    }) }}
{% endmacro %}
