{# What stands for the scorecard where a trigger, a score or an alert names its predictor. #}
{% macro scorecard_name() %}{{ return('(Scorecard)') }}{% endmacro %}


{% macro is_scorecard_tuned() %}
    {{ return(btests.has_input('applications') and btests.settings().strategy == 'recommended') }}
{% endmacro %}


{#
    The scorecard's windows. A partner's past is a year of whole windows, which ends eight weeks before the scored
    one begins: fraud that is still young must not become the partner's own normal.
#}
{% macro scorecard_design(settings) %}
    {% set window_days, step_days = settings.scorecard_window_days, settings.scorecard_step_days %}
    {% if window_days % step_days %}
        {% do btests.refuse('btests_scorecard_window_days', window_days,
            'a multiple of btests_scorecard_step_days (' ~ step_days ~ ')') %}
    {% endif %}
    {% set gap_windows = (56 / window_days) | round(0, 'ceil') | int %}
    {% set oldest_window = gap_windows + [364 // window_days, 2] | max %}
    {{ return({
        'window_days': window_days,
        'step_days': step_days,
        'min_applications': 3,
        'past_frame': 'range between ' ~ (oldest_window * window_days // step_days) ~ ' preceding and '
            ~ ((gap_windows + 1) * window_days // step_days) ~ ' preceding',
        'past_days': oldest_window * window_days,
    }) }}
{% endmacro %}


{# The features that can earn points, with what each measures. #}
{% macro scorecard_features() %}
    {{ return({
        'mix_change': "the mix of applicants against the partner's own past",
        'mix_gap': "the mix of applicants against the partner's segment",
        'flag_rise': "flagged applications against the partner's own past",
        'volume_jump': "the number of applications against the partner's own past",
    }) }}
{% endmacro %}


{% macro features_of(predictor) %}
    {{ return(['flag_rise'] if predictor.type == 'concentration' else ['mix_change', 'mix_gap']) }}
{% endmacro %}


{# The lower bounds of every feature's bins. Evidence has one scale for all lenders, so they need no fitting. #}
{% macro evidence_bounds() %}
    {{ return([0, 0.5, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 23, 26, 30, 35, 40, 50, 60, 80]) }}
{% endmacro %}


{# SQL for the bin, from 1, of evidence given in thousandths. A value on a bound falls in the higher bin. #}
{% macro evidence_bin(thousandths) -%}
    case
        {%- for bound in btests.evidence_bounds()[1:] %}
        when {{ thousandths }} < {{ (bound * 1000) | int }} then {{ loop.index }}
        {%- endfor %}
        else {{ btests.evidence_bounds() | length }}
    end
{%- endmacro %}


{#
    The groups of applications that the scorecard counts, for each predictor. A B-test's are its bins at the bin
    count nearest to six. A concentration's are up to six variants of its flag, spread evenly over its grid.
#}
{% macro scorecard_groups(predictor) %}
    {% set groups, own = [], {'predictor': predictor.name, 'predictor_number': predictor.number} %}
    {% if predictor.type == 'concentration' %}
        {% set variants = btests.variants(predictor) | length %}
        {% set count = [variants, 6] | min %}
        {% for number in range(1, count + 1) %}
            {% set variant = (variants * number + count - 1) // count %}
            {% do groups.append(dict(own, group_number=number, variant=variant,
                condition='flag_' ~ predictor.number ~ '_' ~ variant ~ ' <= days_left')) %}
        {% endfor %}
        {{ return(groups) }}
    {% endif %}

    {% set distances = [] %}
    {% for k in predictor.grid.bin_count %}{% do distances.append([(k - 6) | abs, k]) %}{% endfor %}
    {% set bin_count = (distances | min)[1] %}
    {% for first_level, last_level in btests.level_layout(predictor).bins[bin_count] %}
        {% do groups.append(dict(own, group_number=loop.index, variant=bin_count,
            first_level=first_level, last_level=last_level,
            condition='level_' ~ predictor.number ~ ' between ' ~ first_level ~ ' and ' ~ last_level)) %}
    {% endfor %}
    {{ return(groups) }}
{% endmacro %}


{% macro scorecard_group_rows(predictors) %}
    {% set rows = [] %}
    {% for predictor in predictors %}{% do rows.extend(btests.scorecard_groups(predictor)) %}{% endfor %}
    {{ return(btests.literal_rows({
        'predictor': 'text', 'predictor_number': 'integer', 'group_number': 'integer', 'variant': 'integer',
        'first_level': 'integer', 'last_level': 'integer',
    }, rows)) }}
{% endmacro %}


{#
    One row per window that ends in `days`, or is the past of one that does. One begins on the first day of `train`,
    and they run on through all samples, so that no day goes unwatched. A window belongs to the sample of its
    last day; `sample_name` is null in those that are only some other window's past.
#}
{% macro scorecard_calendar(run, days) %}
    {%- set design = btests.scorecard_design(run.settings) -%}
    {%- set first_end = btests.day_after(run.train_first_day, design.window_days - 1) -%}
    {%- set origin = btests.day_after(first_end, -design.past_days) -%}
    {%- set first_number = [(btests.day_count(first_end, days[0]) - 1) // design.step_days, 0] | max -%}
    {%- set last_number = (btests.day_count(origin, days[1]) - 1) // design.step_days -%}
    select
        window_number,
        {{ design.window_days }} as period_days,
        {{ btests.add_days('window_end', 1 - design.window_days) }} as window_start,
        window_end,
        case
            when window_end < {{ btests.date([first_end, days[0]] | max) }} then null
            {%- for name in ['train', 'test'] if run[name ~ '_first_day'] %}
            when {{ btests.within('window_end', [run[name ~ '_first_day'], run[name ~ '_last_day']]) }}
                then '{{ name }}'
            {%- endfor %}
            when window_end > {{ btests.date(run.test_last_day or run.train_last_day) }} then 'live'
        end as sample_name
    from (
        select
            n + {{ first_number }} as window_number,
            {{ btests.add_days(btests.date(origin), '(n + ' ~ first_number ~ ') * ' ~ design.step_days) }} as window_end
        from ({{ btests.integers([last_number - first_number + 1, 0] | max) }}) as positions
    ) as numbered
{%- endmacro %}
