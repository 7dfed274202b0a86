-- One row per scored run that has a scorecard, and partner-window.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), 'window_end') }}"
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set stored_cards = ref('btests', 'store_btests__scorecard_bins') %}
{% set applications = ref('btests', 'int_btests__scoring_applications') %}
{% set level_counts, bins = ref('btests', 'int_btests__run_level_counts'), ref('btests', 'int_btests__run_bins') %}
{% set columns = {
    'partner_id': 'text', 'sample_name': 'text', 'window_start': 'date', 'window_end': 'date',
    'applications': 'integer', 'score': 'integer', 'reason_1': 'text', 'reason_2': 'text', 'reason_3': 'text',
} %}
{% for feature in btests.scorecard_features() %}{% do columns.update({feature ~ '_points': 'integer'}) %}{% endfor %}

with

{% if run.scorecard_features %}
    {% set calendar = btests.scorecard_calendar(run, [run.from_day, run.last_day]) %}

    card as (
        select * from {{ stored_cards }}
        where run_id = {{ btests.text(run.run_id) }}
    ),

    window_signals as (
        {{ btests.scorecard_signals(applications, level_counts, calendar, run.settings, run.scorecard_features) }}
    ),

    window_points as ({{ btests.scorecard_scores('window_signals', 'card', bins, run.settings.predictors) }}),

    partners as (
        select distinct
            partner_number,
            partner_id
        from {{ applications }}
    ),

    windows as ({{ calendar }}),

    scores as (
        select
            window_points.*,
            partners.partner_id,
            windows.sample_name,
            windows.window_start,
            windows.window_end,
            card.points + {{ btests.scorecard_features() | join('_points + ') }}_points as score
        from window_points
        inner join partners on window_points.partner_number = partners.partner_number
        inner join windows on window_points.window_number = windows.window_number
        inner join card on card.feature = 'base'
    )
{% else %}
    scores as ({{ btests.literal_rows(columns, []) }})
{% endif %}

select
    {% for name, kind in columns.items() %}
        cast({{ name }} as {{ btests.type_of(kind) }}) as {{ name }},
    {% endfor %}
    {{ btests.literals(run, {'run_key': 'text', 'run_id': 'text'}) }}
from scores
