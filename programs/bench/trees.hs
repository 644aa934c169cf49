module Main (main) where

import Data.List (foldl')

data Tree = Tip | Node Int Tree Int Tree

height :: Tree -> Int
height Tip = 0
height (Node h _ _ _) = h

make, balance, turnRight, turnLeft :: Tree -> Int -> Tree -> Tree
make l k r = Node (1 + max (height l) (height r)) l k r
balance l k r
  | height l > height r + 1 = turnRight l k r
  | height r > height l + 1 = turnLeft l k r
  | otherwise = make l k r
turnRight (Node _ a j b) k r = if height a >= height b then make a j (make b k r) else lift a j b k r
turnRight Tip _ _ = error "not out of balance"
turnLeft l j (Node _ a k b) = if height b >= height a then make (make l j a) k b else lift l j a k b
turnLeft _ _ Tip = error "not out of balance"

lift :: Tree -> Int -> Tree -> Int -> Tree -> Tree
lift l i (Node _ a j b) k r = make (make l i a) j (make b k r)
lift _ _ Tip _ _ = error "not out of balance"

insert :: Int -> Tree -> Tree
insert x Tip = Node 1 Tip x Tip
insert x (Node h l k r)
  | x < k = balance (insert x l) k r
  | x > k = balance l k (insert x r)
  | otherwise = Node h l k r

member :: Int -> Tree -> Bool
member _ Tip = False
member x (Node _ l k r)
  | x < k = member x l
  | x > k = member x r
  | otherwise = True

keys :: Int -> Int -> [Int]
keys count = map (`mod` 1000000) . take count . iterate (\x -> x * 48271 `mod` 2147483647)

found :: Tree -> Int
found tree = length (filter (`member` tree) (keys 1000000 7))

main :: IO ()
main = print (found (foldl' (flip insert) Tip (keys 300000 1)))
