{#
    What the driver reads to search one predictor's whole grid. The queries grow with partner-windows and
    partner-days, not with rules. Days are counted from the first day of `train`.
#}
{% macro search_queries(predictor, fit) %}
    {% set first_day, settings = btests.date(fit.dates.train[0]), fit.settings %}
    {% set windows = ref('btests', 'int_btests__partner_windows') %}

    {% set scored_windows %}
        select
            window_key,
            case when sample_name = 'test' then 1 else 0 end as is_test,
            partner_number,
            {{ btests.days_between(first_day, 'window_start') }} as first_day,
            period_days,
            applications
        from {{ windows }} as windows
        where sample_name != 'live' and {{ btests.is_scored('windows', [predictor]) }}
    {% endset %}

    {% set measures %}
        select window_key, variant, support, metric_value
        from (
            {{ btests.measures(ref('btests', 'btests__metrics'), ref('btests', 'btests__concentrations'), settings.metric) }}
        ) as measures
        where
            predictor = {{ btests.text(predictor.name) }}
            and sample_name != 'live'
            and support >= {{ btests.supports(predictor) | min }}
            and metric_value >= {{ predictor.grid.threshold | min }}
    {% endset %}

    {% set running_totals %}
        select
            partners.partner_number,
            {{ btests.days_between(first_day, 'totals.entry_day') }} as entry_day,
            {{ btests.potential_loss('totals.issued_amount', 'totals.defaulted_amount', settings.break_even_rate) }}
                as potential_loss,
            {%- for total in ['contracts', 'defaults', 'blockings'] %}
            {{ btests.as_bigint('totals.' ~ total) }} as {{ total }}{{ ',' if not loop.last }}
            {%- endfor %}
        from ({{ btests.running_totals('(' ~ btests.ledger_entries(fit) ~ ')') }}) as totals
        inner join (select distinct partner_id, partner_number from {{ windows }}) as partners
            on totals.partner_id = partners.partner_id
    {% endset %}
    {{ return({'windows': scored_windows, 'measures': measures, 'running_totals': running_totals}) }}
{% endmacro %}
