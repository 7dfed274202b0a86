-- One row per tuning and candidate. Only the first build, or one that sets btests_card_retune, adds rows.
{{ config(enabled=btests.has_input('transactions'), pre_hook='{{ btests.keep_join_order() }}') }}
{% set variations = ref('btests', 'int_btests__card_variations') %}
{% set columns = btests.card_tuning_columns() %}

{# The values that tuning tries. An explicit setting is the only value on its axis. #}
{% set settings = btests.settings() %}
{% set grid = {'event_block': [2, 3, 5, 10, 20, 41], 'levels': [2, 3, 6, 11]} %}
{% do btests.check_keys('btests_card_grid', settings.card_grid, grid) %}
{% for axis in grid | list %}
    {% set name, values = 'btests_card_grid.' ~ axis, [] %}
    {% for value in btests.as_list(settings.card_grid.get(axis, grid[axis])) %}
        {% do values.append(btests.checked_number(name, value, btests.setting_definitions()['card_' ~ axis])) %}
    {% endfor %}
    {% if not values %}{% do btests.refuse(name, values, 'a list of at least one number') %}{% endif %}
    {% do grid.update({axis: [settings['card_' ~ axis]] if settings['card_' ~ axis] else values | unique | sort}) %}
{% endfor %}

{% if btests.should_tune_cards(variations, grid) %}
    with

    labelled as (select * from {{ variations }} where is_fraud is not null),

    evidence as (
        select
            count(*) as labelled_transactions,
            count(case when is_fraud then 1 end) as frauds,
            min(occurred_at) as first_occurred_at,
            max(occurred_at) as last_occurred_at
        from labelled
    ),

    -- All candidates are judged on the same transactions, the labelled ones: those that one cannot score come last,
    -- tied, so a long block gains nothing by leaving out young accounts. Equal reliabilities are one step.
    steps as (
        {% for event_block in grid.event_block %}
        select
            {{ event_block }} as event_block,
            scores.levels,
            scores.reliability,
            count(*) as step_transactions,
            count(case when labelled.is_fraud then 1 end) as step_frauds
        from ({{ btests.card_reliability(variations, event_block, grid.levels) }}) as scores
        inner join labelled
            on scores.account_id = labelled.account_id and scores.transaction_number = labelled.transaction_number
        group by scores.levels, scores.reliability
        {% if not loop.last %}union all{% endif %}
        {% endfor %}
    ),

    cutoffs as (
        select
            *,
            {% for name in ('transactions', 'frauds') %}
            sum(step_{{ name }}) over (
                partition by event_block, levels order by reliability rows unbounded preceding
            ) as flagged_{{ name }}{{ ',' if not loop.last }}
            {% endfor %}
        from steps
    ),

    -- The threshold is the cutoff with the best F1, the lowest among equals.
    ranked_cutoffs as (
        select
            cutoffs.*,
            row_number() over (
                partition by cutoffs.event_block, cutoffs.levels
                order by
                    {{ btests.ratio('cutoffs.flagged_frauds', 'cutoffs.flagged_transactions + evidence.frauds') }} desc,
                    cutoffs.reliability
            ) as f1_rank
        from cutoffs
        cross join evidence
    ),

    totals as (
        select
            event_block,
            levels,
            sum(step_frauds * {{ btests.ratio('flagged_frauds', 'flagged_transactions') }}) as precision_sum,
            sum(step_frauds) as scored_frauds,
            sum(step_transactions) as scored_transactions,
            max(case when f1_rank = 1 then reliability end) as threshold,
            max(case when f1_rank = 1 then flagged_transactions end) as suspicious_transactions,
            max(case when f1_rank = 1 then flagged_frauds end) as suspicious_frauds
        from ranked_cutoffs
        group by event_block, levels
        -- A candidate that scores no fraud says nothing about where frauds lie.
        having sum(step_frauds) > 0
    ),

    candidates as (
        select
            totals.*,
            evidence.*,
            {{ btests.rounded_share('(precision_sum + (frauds - scored_frauds) * '
                ~ btests.ratio('frauds', 'labelled_transactions') ~ ') / frauds') }} as average_precision
        from totals
        cross join evidence
    ),

    latest as (
        select {% if is_incremental() %}coalesce(max(tuning_number), 0){% else %}0{% endif %} as tuning_number
        {% if is_incremental() %}from {{ this }}{% endif %}
    ),

    new_tuning as (
        select
            candidates.*,
            latest.tuning_number + 1 as tuning_number,
            {{ btests.build_time() }} as tuned_at,
            1 as first_level,
            row_number() over (
                order by candidates.average_precision desc, candidates.event_block asc, candidates.levels asc
            ) as candidate_rank
        from candidates
        cross join latest
    )

    select
        {%- for name, kind in columns.items() %}
            cast({{ name }} as {{ btests.type_of(kind) }}) as {{ name }}{{ ',' if not loop.last }}
        {%- endfor %}
    from new_tuning
{% else %}
    {{ btests.literal_rows(columns, []) }}
{% endif %}
