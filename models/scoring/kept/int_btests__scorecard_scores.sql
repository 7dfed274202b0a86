-- One row per scored run that has a scorecard, and partner-window: its score, and its three strongest reasons.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored(ref('btests', 'int_btests__scope'), 'window_end') }}",
    **btests.layout_by(['run_key', 'window_end'])
) }}
{% set run, features = btests.row_of(ref('btests', 'int_btests__scope')), btests.scorecard_features() %}
{% set engine_signals, bins = ref('btests', 'int_btests__scoring_signals'), ref('btests', 'int_btests__run_bins') %}
{% set applications = ref('btests', 'int_btests__scoring_applications') %}
{% set level_counts = ref('btests', 'int_btests__run_level_counts') %}
{% set stored, days = ref('btests', 'store_btests__scorecard_bins'), [run.from_day, run.last_day] %}
{% set columns = {
    'partner_id': 'text', 'sample_name': 'text', 'window_start': 'date', 'window_end': 'date',
    'applications': 'integer', 'score': 'integer', 'reason_1': 'text', 'reason_2': 'text', 'reason_3': 'text',
    'counted_days': 'integer',
} %}
{% for feature in features %}{% do columns.update({feature ~ '_points': 'integer'}) %}{% endfor %}

with

{% if run.scorecard_features %}
    card as (
        select * from {{ stored }}
        where run_id = {{ btests.text(run.run_id) }} and points is not null
    ),

    {% if btests.is_scored_by_engine(run) %}
        {% set bounds = btests.evidence_bounds() %}
        windows as ({{ btests.scorecard_calendar(run, days) }}),

        signals as (
            select * from {{ engine_signals }}
            where applications >= {{ btests.evidence_design(run.settings).min_applications }}
        ),
    {% else %}
        {% set bounds = btests.format_1_bounds() %}
        windows as ({{ btests.format_1_calendar(run, days) }}),

        signals as ({{ btests.format_1_signals(applications, level_counts, run, days) }}),
    {% endif %}

    totalled as (
        select
            *,
            sum(evidence) over (partition by partner_number, window_number, feature) as feature_evidence
        from signals
    ),

    -- A feature's points are shared among its signals by their evidence, which ranks the reasons.
    credited as (
        select
            totalled.*,
            coalesce(card.points, 0) as points,
            row_number() over (
                partition by totalled.partner_number, totalled.window_number
                order by
                    coalesce(card.points * {{ btests.ratio('evidence', 'feature_evidence') }}, 0) desc,
                    totalled.predictor_number asc,
                    totalled.feature asc
            ) as reason_number
        from totalled
        left join card
            on totalled.feature = card.feature and {{ btests.evidence_bin('feature_evidence', bounds) }} = card.bin
    ),

    explained as (
        {{ btests.told_signals('credited', bins, run.settings.predictors, 'reason_number <= 3 and points > 0') }}
    ),

    window_points as (
        select
            {% for feature in features %}
                max(case when feature = '{{ feature }}' then points else 0 end) as {{ feature }}_points,
            {% endfor %}
            {% for number in [1, 2, 3] %}
                max(case when reason_number = {{ number }} then reason end) as reason_{{ number }},
            {% endfor %}
            partner_id,
            window_number,
            max(applications) as applications,
            max(span_days) as counted_days
        from explained
        group by partner_id, window_number
    ),

    scores as (
        select
            window_points.*,
            windows.sample_name,
            windows.window_start,
            windows.window_end,
            card.points + {{ features | join('_points + ') }}_points as score
        from window_points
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
