{# What stands for the scorecard where a trigger, a score or an alert names its predictor. #}
{% macro scorecard_name() %}{{ return('(Scorecard)') }}{% endmacro %}


{% macro is_scorecard_tuned() %}
    {{ return(btests.has_input('applications') and btests.settings().strategy == 'recommended') }}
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
    {% set bounds = [] %}
    {% for quarter in range(32) %}{% do bounds.append(quarter / 4) %}{% endfor %}
    {{ return(bounds + [8, 9, 10, 11, 12, 14, 16, 20, 25, 30]) }}
{% endmacro %}


{# SQL for the bin, from 1, of evidence given in thousandths. A value on a bound falls in the higher bin. #}
{% macro evidence_bin(thousandths, bounds=none) -%}
    {%- set bounds = bounds or btests.evidence_bounds() -%}
    case
        {%- for bound in bounds[1:] %}
        when {{ thousandths }} < {{ (bound * 1000) | int }} then {{ loop.index }}
        {%- endfor %}
        else {{ bounds | length }}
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
            {% set flag = 'flag_' ~ predictor.number ~ '_' ~ variant %}
            {% do groups.append(dict(own, group_number=number, variant=variant, flag=flag,
                condition=flag ~ ' <= days_left')) %}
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
    One row per window that ends in `days`. One ends with every step, from the first week of `train` on through all
    samples, so that no day goes unwatched. A window belongs to the sample of its last day.
#}
{% macro scorecard_calendar(run, days) %}
    {%- set design = btests.evidence_design(run.settings) -%}
    {%- set first_number = [(btests.day_count(run.train_first_day, days[0]) - 1) // design.step_days, 0] | max -%}
    {%- set count = btests.day_count(run.train_first_day, days[1]) // design.step_days - first_number -%}
    select * from (
        select
            window_number,
            {{ btests.add_days('window_end', 1 - design.window_days) }} as window_start,
            window_end,
            {{ btests.sample_of('window_end', run) }} as sample_name
        from (
            select
                n + {{ first_number }} as window_number,
                {{ btests.add_days(btests.date(run.train_first_day),
                    '(n + ' ~ (first_number + 1) ~ ') * ' ~ design.step_days ~ ' - 1') }} as window_end
            from ({{ btests.integers([count, 0] | max) }}) as positions
        ) as numbered
    ) as sampled
    where sample_name is not null
{%- endmacro %}


{# SQL for the sample of a day; null between `train` and `test`. #}
{% macro sample_of(day, run) -%}
    case
        {%- for name in ['train', 'test'] if run[name ~ '_first_day'] %}
        when {{ btests.within(day, [run[name ~ '_first_day'], run[name ~ '_last_day']]) }} then '{{ name }}'
        {%- endfor %}
        when {{ day }} > {{ btests.date(run.test_last_day or run.train_last_day) }} then 'live'
    end
{%- endmacro %}
