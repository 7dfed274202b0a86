-- One row per term of a settled commitment: what was promised, what came of it, and how satisfying that is.
{{ config(enabled=btests.has_commitments()) }}
{% set terms = btests.commitment_terms() %}
{% set testifying = terms | selectattr('intention', 'equalto', 'testifying') | map(attribute='name') | list %}

with

commitments as (select * from {{ ref('btests', 'stg_btests__commitments') }}),

rated as (
    select
        entity_id,
        commitment_id,
        term,
        settled_at,
        promised,
        actual,
        case when term in {{ btests.in_list(testifying) }} then 'testifying' else 'dependent' end as intention,
        {% for figure in ('rating', 'is_proof') %}
            case term
                {% for term in terms %}
                    when {{ btests.text(term.name) }} then {{ btests.term_outcome(term)[figure] }}
                {% endfor %}
            end as {{ figure }}{{ ',' if not loop.last }}
        {% endfor %}
    from commitments
)

select
    entity_id,
    commitment_id,
    term,
    settled_at,
    promised,
    actual,
    intention,
    rating,
    rating < 1 as is_broken,
    is_proof
from rated
