-- One row per tuning and candidate. Only the first build, or one that sets btests_card_retune, adds rows.
{{ config(enabled=btests.has_input('transactions'), pre_hook='{{ btests.keep_join_order() }}') }}
{% set variations = ref('btests', 'int_btests__card_variations') %}
{% set grid = btests.card_grid() %}
{% set columns = btests.card_tuning_columns() %}

{% if btests.should_tune_cards(variations, grid) %}
    with

    latest as (
        select {% if is_incremental() %}coalesce(max(tuning_number), 0){% else %}0{% endif %} as tuning_number
        {% if is_incremental() %}from {{ this }}{% endif %}
    ),

    new_tuning as (
        select
            candidates.*,
            latest.tuning_number + 1 as tuning_number,
            {{ btests.build_time() }} as tuned_at
        from ({{ btests.card_candidates(variations, grid) }}) as candidates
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
