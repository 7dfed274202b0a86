{# One row per signal of a run: the volume and its predictors, each with the chance that a fraud shows in it. #}
{% macro signal_rows(run) %}
    {% set rows = [{
        'predictor': '(Volume)', 'predictor_number': 0, 'is_flag': false, 'is_dated': false,
        'is_never_a_norm': false, 'chance': run.constants.volume_chance,
    }] %}
    {% for predictor in btests.counted_signals(run) %}
        {% do rows.append({
            'predictor': predictor.name, 'predictor_number': predictor.number,
            'is_flag': predictor.type == 'concentration', 'chance': run.constants.field_chance,
            'is_dated': btests.is_dated(predictor),
            'is_never_a_norm': predictor.get('derived') == 'early_defaults',
        }) %}
    {% endfor %}
    {{ return(btests.literal_rows({
        'predictor': 'text', 'predictor_number': 'integer', 'is_flag': 'boolean', 'is_dated': 'boolean',
        'is_never_a_norm': 'boolean', 'chance': 'double',
    }, rows)) }}
{% endmacro %}


{# Whether a signal is a flag that may become known after its application's day, and so is counted by that day. #}
{% macro is_dated(predictor) %}
    {{ return(predictor.type == 'concentration' and ('derived' not in predictor or predictor.known_within > 0)) }}
{% endmacro %}


{# One row per predictor and group that is counted, with its `phrase`. `bins` are those of the run. #}
{% macro group_phrases(bins, predictors) -%}
    select counted.predictor_number, counted.group_number, bins.phrase
    from ({{ btests.scorecard_group_rows(predictors) }}) as counted
    inner join {{ bins }} as bins
        on counted.predictor = bins.predictor
        and counted.variant = bins.variant
        and coalesce(counted.first_level, 0) = coalesce(bins.first_level, 0)
{%- endmacro %}


{# SQL for what a row of `terms` counts, beside its row of those `phrases`. Null for the volume. #}
{% macro term_phrase() %}
    {{ return("coalesce(phrases.phrase, 'answers that ' || terms.companion_id || ' overuses are overused here too')") }}
{% endmacro %}


{# SQL for up to three reasons as one text, and the days that they count unless those are the window's. #}
{% macro joined_reasons(row, window_days=0) -%}
    {{ row }}.reason_1 || coalesce('. ' || {{ row }}.reason_2, '') || coalesce('. ' || {{ row }}.reason_3, '')
    {%- set other_days = btests.as_text('nullif(' ~ row ~ '.counted_days, ' ~ window_days ~ ')') %}
    || coalesce(' (in ' || {{ other_days }} || ' days)', '')
{%- endmacro %}


{# The public columns of a term, in int_btests__alert_terms and the tables that read it. #}
{% macro term_columns() %}
    {{ return([
        'entity_id', 'as_of', 'signal', 'group_name', 'span_days', 'span_end', 'applications', 'observed', 'expected',
        'compared_with', 'past_applications', 'past_observed', 'dispersion', 'z_squared', 'evidence', 'run_id',
    ]) }}
{% endmacro %}


{# The columns of a binned application that say which groups it is in. #}
{% macro measured_columns(predictors) %}
    {% set levels = [] %}
    {% for predictor in btests.b_tests(predictors) %}
        {% do levels.append('level_' ~ predictor.number) %}
        {% do levels.append('is_unlisted_' ~ predictor.number) if predictor.type == 'categorical' %}
    {% endfor %}
    {{ return(['applied_on', 'segment'] + levels + btests.flag_columns(predictors)) }}
{% endmacro %}


{# One row per binned application and group that it is known to be in by the run's last day, with its `keys`. #}
{% macro group_members(applications, keys, run) -%}
    {%- set slots = [] -%}
    {#- An application is in one group of a B-test, and in any of a flag's. -#}
    {%- for predictor in btests.counted_signals(run) -%}
        {%- set own = btests.scorecard_groups(predictor) -%}
        {%- for rivals in own | batch(1 if predictor.type == 'concentration' else own | length) -%}
            {%- do slots.append({'slot': slots | length, 'predictor_number': predictor.number, 'rivals': rivals}) -%}
        {%- endfor -%}
    {%- endfor -%}
    select * from (
        select
            {{ keys }},
            slots.predictor_number,
            case slots.slot
                {%- for slot in slots %}
                when {{ slot.slot }} then case
                    {%- for group in slot.rivals %} when {{ group.condition }} then {{ group.group_number }}{% endfor %}
                end
                {%- endfor %}
            end as group_number
        from (
            select *, {{ btests.days_between('applied_on', btests.date(run.last_day)) }} as days_left
            from {{ applications }}
        ) as dated
        cross join ({{ btests.literal_rows({'slot': 'integer', 'predictor_number': 'integer'}, slots) }}) as slots
    ) as slotted
    where group_number is not null
{%- endmacro %}
