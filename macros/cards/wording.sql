{# Why a transaction has its score, or none, from the columns of btests__transaction_scores. #}
{% macro card_reason(choice) -%}
    {%- set history = btests.as_text('past_transactions')
        ~ " || case when past_transactions = 1 then ' earlier transaction' else ' earlier transactions' end" -%}
    {%- set place -%}
        case
            when not is_new_place then ''
            when place is null then ' For the first time, the place is missing.'
            else ' The place (' || place || ') is new to the account.'
        end
    {%- endset -%}
    case
        when reliability is null
            then 'Not scored: the account has ' || {{ history }} || ', and {{ choice.event_block + 1 }} are needed.'
        when not is_suspicious then 'In line with the ' || {{ history }} || ' of the account.' || {{ place }}
        else
            'Unlike the ' || {{ history }} || ' of the account (reliability '
            || {{ btests.card_figure('reliability') }}
            || '). Over its last {{ choice.event_block }} steps, on average, the amount moved by '
            || {{ btests.card_against_past('amount', 'amount_change') }}
            || ', the gap in days was ' || {{ btests.card_against_past('days', 'days_between') }}
            || ' and the likeness of descriptions was '
            || {{ btests.card_against_past('similarity', 'description_similarity') }}
            || '.' || {{ place }}
    end
{%- endmacro %}


{% macro card_figure(number) %}{{ return(btests.number_text(btests.rounded_ratio(number, 1, 2), 2)) }}{% endmacro %}


{# "950 (before: 12 to 40)" #}
{% macro card_against_past(name, mean) %}
    {{ return(btests.card_figure('avg_' ~ mean) ~ " || ' (before: ' || " ~ btests.card_figure('lowest_' ~ name)
        ~ " || ' to ' || " ~ btests.card_figure('highest_' ~ name) ~ " || ')'") }}
{% endmacro %}
